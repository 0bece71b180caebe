(:~ The texts in the store. Pages and API share these functions, and no invalid text gets past them. :)
module namespace catalogue = "urn:catalogue";

declare variable $catalogue:genres as xs:string+ := doc("text.xsd")//xs:enumeration/string(@value);
declare variable $catalogue:longest-title as xs:integer := xs:integer(doc("text.xsd")//xs:maxLength/@value);

declare %xqrest:startup function catalogue:seed() as empty-sequence() {
  if (db:exists("texts")) then () else doc("seed.xml")/texts/text ! catalogue:save(@id, .)
};

declare function catalogue:count() as xs:integer {
  count(collection("texts"))
};

(:~ In the order of their identifiers. Only the documents on the page are read. :)
declare function catalogue:page($page as xs:integer, $size as xs:integer) as element(text)* {
  if ($page < 1 or $size < 1 or $size > 100) then web:error(400, "Pages count from 1, and have 1 to 100 texts.")
  else subsequence(collection("texts"), ($page - 1) * $size + 1, $size) ! text
};

declare function catalogue:get($id as xs:string) as element(text) {
  if (db:exists("texts", $id || ".xml")) then db:get("texts", $id || ".xml")/text
  else web:error(404, "There is no such text.")
};

declare function catalogue:path($id as xs:string) as xs:string {
  "/texts/" || encode-for-uri($id)
};

declare %private function catalogue:check($text as element()) as empty-sequence() {
  let $faults := validate:xsd-report($text, "text.xsd")/message
  return if (exists($faults)) then web:error(422, string-join($faults, "&#10;")) else ()
};

declare function catalogue:save($id as xs:string, $text as element()) as empty-sequence() {
  catalogue:check($text),
  db:put("texts", <text id="{$id}">{$text/*}</text>, $id || ".xml")
};

(:~ Stores a new text and returns its identifier. It never replaces another. :)
declare function catalogue:add($text as element()) as xs:string {
  let $slug := catalogue:slug(string(head($text/title)))
  let $id := if ($slug and not(db:exists("texts", $slug || ".xml"))) then $slug else random:uuid()
  return (catalogue:save($id, $text), $id)
};

(:~ "Über Größe" gives uber-grosse. Letters of other scripts stay. :)
declare %private function catalogue:slug($title as xs:string) as xs:string {
  substring($title, 1, 60) => upper-case() => lower-case()
    => normalize-unicode("NFKD") => replace("([a-z])[&#x300;-&#x36F;]+", "$1") => normalize-unicode("NFC")
    => replace("[^\p{L}\p{M}\p{N}]+", "-") => replace("^-|-$", "")
};

(:~ Tries the changes on a copy first, so that the stored text stays valid. :)
declare %updating function catalogue:change($text as element(text), $changes as element()*) {
  catalogue:check($text update { catalogue:replace-children(., $changes) }),
  catalogue:replace-children($text, $changes)
};

declare %private %updating function catalogue:replace-children($text as element(text), $changes as element()*) {
  for $change in $changes
  group by $name := node-name($change)
  let $old := $text/*[node-name() = $name]
  return
    if (empty($old)) then insert nodes $change into $text
    else (replace node head($old) with $change, delete nodes tail($old))
};

declare function catalogue:delete($text as element(text)) as empty-sequence() {
  db:delete("texts", $text/@id || ".xml")
};

declare function catalogue:summary($text as element(text)) as element(text) {
  <text>
    <id>{string($text/@id)}</id>
    {$text/title, $text/genre}
    <seconds>{bean:reading-seconds(string-join($text/p, " "))}</seconds>
  </text>
};
