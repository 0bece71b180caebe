(:~ What only an editor may do. :)
module namespace editing = "urn:catalogue:editing";

import module namespace catalogue = "urn:catalogue";
import module namespace pages = "urn:catalogue:pages";

(:~ Shows the form for changing a text. :)
declare %rest:GET %rest:path("/texts/{$id}/edit") %xqrest:roles("editor")
function editing:form($id as xs:string) as node()* {
  pages:render("edit", "Edit", { "text": catalogue:get($id), "genres": $catalogue:genres })
};

(:~ Changes a text. :)
declare %rest:POST %rest:path("/texts/{$id}") %xqrest:roles("editor")
  %rest:form-param("title", "{$title}")
  %rest:form-param("genre", "{$genre}")
  %rest:form-param("words", "{$words}")
function editing:save($id as xs:string, $title as xs:string, $genre as xs:string, $words as xs:string) as element() {
  catalogue:save(catalogue:get($id)/@id, $title, $genre, catalogue:paragraphs($words)),
  web:redirect("/texts/" || $id, (), (), 303)
};

(:~ Shows the form for adding a text. :)
declare %rest:GET %rest:path("/upload") %xqrest:roles("editor")
function editing:upload-form() as node()* {
  pages:render("upload", "Add a text", { "genres": $catalogue:genres })
};

(:~
 : Adds a text from a file.
 : @param $file plain text whose first paragraph is the title
 :)
declare %rest:POST %rest:path("/texts") %rest:consumes("multipart/form-data") %xqrest:roles("editor")
  %rest:form-param("file", "{$file}")
  %rest:form-param("genre", "{$genre}")
function editing:upload($file as xs:string, $genre as xs:string) as element() {
  let $paragraphs := catalogue:paragraphs($file)
  return web:redirect("/texts/" || catalogue:add(string(head($paragraphs)), $genre, tail($paragraphs)), (), (), 303)
};
