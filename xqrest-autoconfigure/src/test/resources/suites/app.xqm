module namespace app = "urn:app";

declare %xqrest:startup function app:seed() { db:put("notes", <note n="0"/>, "seed.xml") };

declare %rest:PUT("{$note}") %rest:path("/notes/{$id}") %xqrest:roles("editor")
function app:put($id, $note) { db:put("notes", $note, $id || ".xml") };

declare %rest:GET %rest:path("/notes/{$id}") function app:get($id) { db:get("notes", $id || ".xml") };

declare %rest:POST("{$body}") %rest:path("/echo") %rest:query-param("q", "{$q}")
function app:echo($body, $q) { map { "body": $body, "q": $q, "visits": (session:set("n", (session:get("n"), 0)[1] + 1), session:get("n")) } };

declare function app:half($n as xs:integer) {
  2 idiv $n
};
