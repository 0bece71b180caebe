(:~ The texts in the store. Pages and API share these functions. :)
module namespace catalogue = "urn:catalogue";

declare variable $catalogue:genres := ("Fable", "Letter", "Notice", "Poem", "Recipe");

(:~ Fills the store on the first request that finds it without a catalogue. :)
declare %xqrest:interceptor("before-request")
function catalogue:seed() as empty-sequence() {
  if (db:exists("texts")) then ()
  else doc("seed.xml")/texts/text ! catalogue:save(@id, title, genre, p)
};

declare function catalogue:all() as element(text)* {
  sort(collection("texts")/text, (), function($text) { lower-case($text/title) })
};

declare function catalogue:get($id as xs:string) as element(text) {
  let $uri := "texts/" || $id || ".xml"
  return if (db:exists("texts", $id || ".xml")) then doc($uri)/text else web:error(404, "There is no such text.")
};

declare function catalogue:save(
  $id as xs:string, $title as xs:string, $genre as xs:string, $paragraphs as xs:string*
) as empty-sequence() {
  if (not(normalize-space($title)) or empty($paragraphs)) then web:error(400, "A text needs a title and some words.")
  else if (not($genre = $catalogue:genres)) then web:error(400, "The genre is one of: " || string-join($catalogue:genres, ", "))
  else db:put("texts",
    <text id="{$id}">
      <title>{normalize-space($title)}</title>
      <genre>{$genre}</genre>
      {$paragraphs ! <p>{.}</p>}
    </text>,
    $id || ".xml")
};

(:~ Stores a new text and returns its identifier. It never replaces another. :)
declare function catalogue:add($title as xs:string, $genre as xs:string, $paragraphs as xs:string*) as xs:string {
  let $slug := string-join(tokenize(lower-case(substring($title, 1, 60)), "[^a-z0-9]+")[.], "-")
  let $id := if ($slug and not(db:exists("texts", $slug || ".xml"))) then $slug else random:uuid()
  let $_ := catalogue:save($id, $title, $genre, $paragraphs)
  return $id
};

(:~ Blank lines separate paragraphs. :)
declare function catalogue:paragraphs($typed as xs:string) as xs:string* {
  tokenize(replace($typed, "\r\n?", "&#10;"), "\n\s*\n") ! replace(., "^\s+|\s+$", "")[.]
};

declare function catalogue:summary($text as element(text)) as element(text) {
  <text>
    <id>{string($text/@id)}</id>
    {$text/title, $text/genre}
    <seconds>{bean:reading-seconds(string-join($text/p, " "))}</seconds>
  </text>
};
