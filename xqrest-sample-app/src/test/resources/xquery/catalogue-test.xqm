(:~ Tests in XQuery. They start from the seeded store, and run in this order. :)
module namespace t = "urn:catalogue:test";

import module namespace catalogue = "urn:catalogue";

declare namespace test = "http://exist-db.org/xquery/xqsuite";

declare %private function t:poem($title as xs:string) as element(text) {
  <text><title>{$title}</title><genre>Poem</genre><p>One line.</p></text>
};

declare %test:args("Über Größe") %test:assertEquals("uber-grosse")
        %test:args("  Two -- words! ") %test:assertEquals("two-words")
function t:an-identifier-comes-from-the-title($title as xs:string) as xs:string {
  catalogue:add(t:poem($title))
};

declare %unit:test function t:a-text-never-replaces-another() {
  let $before := catalogue:count()
  let $ids := (1 to 2) ! catalogue:add(t:poem("Twice"))
  return (unit:assert($ids[1] != $ids[2]), unit:assert-equals(catalogue:count(), $before + 2))
};

declare %unit:test function t:only-an-editor-adds-a-text() {
  for $case in ({ "roles": "reader", "status": 403 }, { "roles": "editor", "status": 201 })
  let $answer := xqrest:request("POST", "/texts", { "body": t:poem("Sent"), "roles": $case?roles })
  return unit:assert-equals($answer?status, $case?status),
  unit:assert-equals(xqrest:request("GET", "/texts/sent.json")?body?title, "Sent")
};
