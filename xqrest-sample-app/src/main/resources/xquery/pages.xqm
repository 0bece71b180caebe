(:~ The pages that everyone may read. :)
module namespace pages = "urn:catalogue:pages";

import module namespace catalogue = "urn:catalogue";

declare function pages:render($view as xs:string, $title as xs:string, $model as map(*)) as node()* {
  xqrest:view($view, map:merge(({ "template": "main", "title": $title }, $model)))
};

(:~ Shows the catalogue. :)
declare %rest:GET %rest:path("/")
function pages:home() as element() {
  web:forward("/texts.html")
};

(:~
 : Lists the texts, or searches them.
 : @param $q words, "a phrase", OR and -word
 :)
declare %rest:GET %rest:path("/texts") %rest:path("/texts.html") %rest:produces("text/html")
  %rest:query-param("q", "{$q}", "")
function pages:list($q as xs:string) as node()* {
  pages:render("list", "Short texts",
    try {
      { "q": $q, "cards": if (normalize-space($q)) then pages:found($q) else catalogue:all() ! pages:card(., p[1]/text()) }
    } catch rest:RESTAPI-INVALIDQUERY {
      { "q": $q, "problem": $err:description }
    })
};

declare %private function pages:found($q as xs:string) as map(*)* {
  for $result in search:search($q, (), 1, 30)/search:result
  let $excerpt := ($result//search:match[contains(@path, "/p[")], $result//search:match)[1]
  return pages:card(doc($result/@uri)/text, $excerpt/node() ! (if (self::*) then <mark>{text()}</mark> else .))
};

declare %private function pages:card($text as element(text), $excerpt as node()*) as map(*) {
  { "text": catalogue:summary($text), "excerpt": $excerpt }
};

(:~ Shows one text. :)
declare %rest:GET %rest:path("/texts/{$id}") %rest:produces("text/html")
function pages:text($id as xs:string) as node()* {
  let $text := catalogue:get($id)
  return pages:render("text", $text/title, { "text": $text })
};

(:~ Shows the form that Spring Security's login reads. :)
declare %rest:GET %rest:path("/login") %rest:query-param("error", "{$error}")
function pages:login($error as xs:string?) as node()* {
  pages:render("login", "Log in", { "failed": exists($error) })
};
