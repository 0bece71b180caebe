(:~ The pages that everyone may read. :)
module namespace pages = "urn:catalogue:pages";

import module namespace catalogue = "urn:catalogue";

declare %private variable $pages:size := 12;

declare function pages:render($view as xs:string, $title as xs:string, $model as map(*)) as node()* {
  xqrest:view($view, map:merge(({ "template": "main", "title": $title }, $model)))
};

declare %rest:GET %rest:path("/") %xqrest:hidden
function pages:home() as element() {
  web:forward("/texts.html")
};

(:~
 : Lists the texts, or searches them.
 : @param $q words, "a phrase" and -word
 :)
declare %rest:GET %rest:path("/texts") %rest:path("/texts.html") %rest:produces("text/html") %xqrest:hidden
  %rest:query-param("q", "{$q}", "") %rest:query-param("page", "{$page}", 1)
function pages:list($q as xs:string, $page as xs:positiveInteger) as node()* {
  let $found := if (normalize-space($q)) then pages:found($q, $page) else pages:all($page)
  return pages:render("list", "Short texts",
    map:merge(($found, { "q": $q, "page": $page, "more": $found?total > $page * $pages:size })))
};

declare %private function pages:all($page as xs:integer) as map(*) {
  { "total": catalogue:count(), "cards": catalogue:page($page, $pages:size) ! pages:card(., p[1]/text()) }
};

declare %private function pages:found($q as xs:string, $page as xs:integer) as map(*) {
  let $terms := analyze-string($q, '-?("[^"]*"|[^\s"]+)')/fn:match/string()[matches(., "\w")]
  let $wanted := $terms[not(starts-with(., "-"))]
  let $unwanted := $terms[starts-with(., "-")]
  let $texts :=
    for $text score $score in collection("texts")/text[. contains text ({ $wanted } all ftand ftnot { $unwanted }) using stemming]
    order by $score descending
    return $text
  return {
    "total": count($texts),
    "cards":
      for $text in subsequence($texts, ($page - 1) * $pages:size + 1, $pages:size)
      let $passages := ft:extract($text/p[. contains text { $wanted } using stemming])
      return pages:card($text, ($passages, $text/p)[1]/node())
  }
};

declare %private function pages:card($text as element(text), $excerpt as node()*) as map(*) {
  { "text": catalogue:summary($text), "excerpt": $excerpt }
};

declare %rest:GET %rest:path("/texts/{$id}") %rest:produces("text/html") %xqrest:hidden
function pages:text($id as xs:string) as node()* {
  let $text := catalogue:get($id)
  return pages:render("text", $text/title, { "text": $text })
};

(:~ Shows the form that Spring Security's login reads. :)
declare %rest:GET %rest:path("/login") %rest:query-param("error", "{$error}") %xqrest:hidden
function pages:login($error as xs:string?) as node()* {
  pages:render("login", "Log in", { "failed": exists($error) })
};

(:~ Where ErrorPages.java sends a browser whose request has failed. The status stays. :)
declare %rest:path("/problem") %xqrest:hidden
function pages:problem() as node()* {
  let $status := (request:attribute("jakarta.servlet.error.status_code"), 404)[1]
  return pages:render("problem",
    switch ($status)
      case 400 return "That request makes no sense here"
      case 403 return "That is not allowed"
      case 404 return "There is no such page"
      case 413 return "That is too long for a short shelf"
      default return "Something went wrong",
    { "status": $status })
};
