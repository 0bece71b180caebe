module namespace t = "urn:unit";
import module namespace app = "urn:app";

declare %unit:before-module function t:first() { store:put("log", "module") };
declare %unit:before function t:each() { store:put("log", (store:get("log"), "before")) };
declare %unit:before("t:fixtures") function t:one() { store:put("log", (store:get("log"), "own")) };
declare %unit:after function t:later() { store:put("log", (store:get("log"), "after")) };

declare %unit:test function t:passes() { unit:assert-equals(<a>{ app:half(1) }</a>, <a>2</a>), cache:put("left", 1) };
declare %unit:test function t:fixtures() {
  unit:assert-equals(store:get("log"), ("module", "before", "after", "before", "own"))
};
declare %unit:test function t:differs() {
  unit:assert-equals(app:half(1), "2", "Halves.")
};
declare %unit:test function t:untrue() { let $unused := unit:assert(()) return 1 };
declare %unit:test function t:raises() { <a>{ app:half(0) }</a> };
declare %unit:test("expected", "err:FOAR0001") function t:expects() { app:half(0) };
declare %unit:test("expected", "t:own") function t:expects-another() { app:half(0) };
declare %unit:test("expected", "err:FOAR0001") function t:expects-in-vain() { app:half(1) };
declare %unit:test("expected", "err:XUDY0017") function t:fails-at-the-commit() {
  let $n := doc("notes/seed.xml")/note/@n return (replace value of node $n with 1, replace value of node $n with 2)
};
declare %unit:test %unit:ignore("Not yet.") function t:ignored() { unit:fail() };
declare %unit:tset function t:misspelt() { () };

declare %unit:test function t:requests() {
  db:put("notes", <note n="1"/>, "a.xml"),
  unit:assert-equals(xqrest:request("GET", "/notes/a")?body/note/string(@n), "1"),
  unit:assert-equals(doc("notes/a.xml")/note/string(@n), "1"),
  unit:assert-equals(xqrest:request("PUT", "/notes/a", { "body": <note n="2"/>, "roles": "reader" })?status, 403),
  unit:assert(xqrest:request("PUT", "/notes/a", { "body": <note n="2"/>, "roles": "editor" })?status < 300),
  unit:assert-equals(doc("notes/a.xml")/note/string(@n), "2"),
  unit:assert-equals(collection("notes") ! note/string(@n), ("2", "0")),
  for $visit in 1 to 2
  let $answer := xqrest:request("POST", "/echo?q=Größe%20x", { "body": { "a": "ü" }, "user": "ada" })
  return (
    unit:assert-equals($answer?body, { "body": { "a": "ü" }, "q": "Größe x", "visits": $visit }),
    unit:assert(starts-with($answer?headers?content-type, "application/json"))
  )
};
