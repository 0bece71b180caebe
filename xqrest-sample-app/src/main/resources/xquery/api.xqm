(:~ The catalogue as data. Each function returns XML; the negotiated media type decides how it is written. :)
module namespace api = "urn:catalogue:api";

import module namespace catalogue = "urn:catalogue";

declare option output:csv "header=true";

(:~
 : Lists all texts.
 : @return identifier, title, genre and reading time of each
 :)
declare %rest:GET %rest:path("/texts") %rest:produces("application/xml", "application/json", "text/csv")
function api:list() as element(texts) {
  <texts>{catalogue:all() ! catalogue:summary(.)}</texts>
};

(:~
 : Returns one text.
 : @param $id its identifier, such as the-slow-clock
 :)
declare %rest:GET %rest:path("/texts/{$id}") %rest:produces("application/xml", "application/json", "text/csv")
function api:text($id as xs:string) as element(text) {
  catalogue:get($id)
};

(:~
 : Lists all texts, or returns one, for links that cannot send an Accept header.
 : @param $format xml, json or csv
 :)
declare %rest:GET %rest:path("/texts.{$format=xml|json|csv}") %rest:path("/texts/{$id}.{$format=xml|json|csv}")
function api:by-extension($id as xs:string?, $format as xs:string) as element()+ {
  web:response-header({ "media-type": web:content-type("." || $format) }),
  if ($id) then api:text($id) else api:list()
};
