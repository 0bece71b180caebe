(:~ The catalogue as XML, JSON and CSV. Anyone may read, and editors may write. :)
module namespace api = "urn:catalogue:api";

import module namespace catalogue = "urn:catalogue";
import module namespace form = "urn:catalogue:json";

declare option output:csv "header=true";

(:~
 : Lists one page of texts. The Link header names the next.
 : @param $size texts on a page, at most 100
 : @return the total, and identifier, title, genre and reading time of each
 :)
declare %rest:GET %rest:path("/texts") %rest:produces("application/xml", "text/csv")
  %rest:query-param("page", "{$page}", 1) %rest:query-param("size", "{$size}", 20)
function api:list($page as xs:integer, $size as xs:integer) as item()+ {
  api:list-as((), $page, $size)
};

declare %rest:GET %rest:path("/texts") %rest:produces("application/json")
  %rest:query-param("page", "{$page}", 1) %rest:query-param("size", "{$size}", 20)
function api:list-json($page as xs:integer, $size as xs:integer) as item()+ {
  api:list-as("json", $page, $size)
};

(:~ For links, which cannot send an Accept header. :)
declare %rest:GET %rest:path("/texts.{$format=xml|json|csv}") %xqrest:hidden
  %rest:query-param("page", "{$page}", 1) %rest:query-param("size", "{$size}", 100)
function api:list-as($format as xs:string?, $page as xs:integer, $size as xs:integer) as item()+ {
  let $list := <texts total="{catalogue:count()}">{catalogue:page($page, $size) ! catalogue:summary(.)}</texts>
  let $next := web:create-url(request:path(), { "page": $page + 1, "size": $size })[$page * $size < $list/@total]
  return (
    api:head($format, map:merge($next ! { "Link": "<" || . || '>; rel="next"' })),
    if ($format = "json") then form:of-list($list) else $list
  )
};

(:~
 : Returns one text. Send its ETag as If-Match when you change it, and nobody's work is overwritten.
 : @param $id its identifier, such as the-slow-clock
 :)
declare %rest:GET %rest:path("/texts/{$id}") %rest:produces("application/xml") %xqrest:status(404, "There is no such text")
function api:text($id as xs:string) as item()+ {
  api:text-as($id, "xml")
};

declare %rest:GET %rest:path("/texts/{$id}") %rest:produces("application/json") %xqrest:response-schema("text.schema.json")
function api:text-json($id as xs:string) as item()+ {
  api:text-as($id, "json")
};

declare %rest:GET %rest:path("/texts/{$id}.{$format=xml|json}") %xqrest:hidden
function api:text-as($id as xs:string, $format as xs:string) as item()+ {
  let $text := catalogue:get($id)
  return (api:head($format, { "ETag": api:etag($text, $format) }), if ($format = "json") then form:of-text($text) else $text)
};

(:~ Adds a text. Its identifier comes from its title. :)
declare %rest:POST("{$body}") %rest:path("/texts") %rest:consumes("application/xml", "text/xml", "application/json") %xqrest:roles("editor")
  %xqrest:request-schema("text.schema.json") %xqrest:status(201, "Added, at Location") %xqrest:status(422, "It is not valid")
function api:add($body as item()) as element() {
  web:response-header({}, { "Location": xqrest:link(catalogue:path(catalogue:add(api:read($body)))) }, { "status": 201 })
};

(:~ Replaces a text. :)
declare %rest:PUT("{$body}") %rest:path("/texts/{$id}") %rest:consumes("application/xml", "text/xml", "application/json") %xqrest:roles("editor")
  %rest:header-param("If-Match", "{$tags}") %xqrest:request-schema("text.schema.json")
  %xqrest:status(204, "Replaced") %xqrest:status(412, "It has changed") %xqrest:status(422, "It is not valid")
function api:replace($id as xs:string, $body as item(), $tags as xs:string*) as element() {
  catalogue:save(api:unchanged($id, $tags)/@id, api:read($body)),
  api:done()
};

(:~ Changes those parts of a text that the body has. :)
declare %rest:PATCH("{$body}") %rest:path("/texts/{$id}") %rest:consumes("application/xml", "text/xml", "application/json") %xqrest:roles("editor")
  %rest:header-param("If-Match", "{$tags}") %xqrest:request-example('{ "genre": "Poem" }')
  %xqrest:status(204, "Changed") %xqrest:status(412, "It has changed") %xqrest:status(422, "It would not be valid")
function api:change($id as xs:string, $body as item(), $tags as xs:string*) {
  catalogue:change(api:unchanged($id, $tags), api:read($body)/*),
  api:done()
};

(:~ Deletes a text. :)
declare %rest:DELETE %rest:path("/texts/{$id}") %xqrest:roles("editor") %rest:header-param("If-Match", "{$tags}")
  %xqrest:status(204, "Deleted") %xqrest:status(412, "It has changed")
function api:delete($id as xs:string, $tags as xs:string*) as element() {
  catalogue:delete(api:unchanged($id, $tags)),
  api:done()
};

declare %private function api:read($body as item()) as element(text) {
  let $text :=
    typeswitch ($body)
      case document-node(element(text)) return $body/text
      case map(*) return form:to-text($body)
      default return web:error(422, "Send a text element in no namespace, or a JSON object.")
  return
    if (empty($text/*)) then web:error(422, "The text has no title, genre or paragraph.")
    else $text update { (title | genre)[not(*)] ! (replace value of node . with normalize-space()) }
};

declare %private function api:etag($text as element(text), $format as xs:string) as xs:string {
  '"' || xs:hexBinary(hash:sha1(serialize($text))) || "-" || $format || '"'
};

(:~ Requests are isolated, so the text cannot change between this check and the write. :)
declare %private function api:unchanged($id as xs:string, $tags as xs:string*) as element(text) {
  let $text := catalogue:get($id)
  return
    if (empty($tags) or $tags = ("*", ("xml", "json") ! api:etag($text, .))) then $text
    else web:error(412, "The text has changed since you read it.")
};

declare %private function api:head($format as xs:string?, $headers as map(*)) as element() {
  web:response-header(map:merge($format ! { "media-type": web:content-type("." || .) }), $headers)
};

declare %private function api:done() as element() {
  web:response-header({}, {}, { "status": 204 })
};
