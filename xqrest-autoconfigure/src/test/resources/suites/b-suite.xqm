module namespace s = "urn:suite";
import module namespace app = "urn:app";
declare namespace test = "http://exist-db.org/xquery/xqsuite";

declare %test:setUp function s:store() { db:put("more", <a xmlns:x="urn:x"> <x:b>1</x:b> </a>, "a.xml") };

declare %test:assertEquals("notes/seed.xml", "more/a.xml") function s:starts-from-a-known-store() {
  ("notes", "more") ! (. || "/" || db:list(.)), store:keys(), cache:get("left")
};
declare %test:args(1) %test:assertEquals(2) %test:args(0) %test:assertError("FOAR0001") %test:name("halves, or fails")
function s:half($n as xs:integer) { app:half($n) };
declare %test:arg("b", "<b/>") %test:arg("a", 1, 2) %test:assertEqualsPermutation("<b/>", 3) %test:assertExists
function s:named($a as xs:integer*, $b as element()) { sum($a), $b };
declare %test:assertXPath("/x:b = 1") %test:assertEquals('<a><b xmlns="urn:x">1</b></a>') %test:assertTrue
function s:stored() { doc("more/a.xml")/a };
declare %test:args(1) %test:assertEquals(2)
  %test:args(2) %test:assertEquals(2)
function s:second-run($n as xs:integer) { app:half($n) };
declare %test:assertEmpty function s:not-empty() { "x" };
declare %test:assertFalse function s:not-false() { <a/> };
declare %test:assertXPath("$result/b") function s:no-match() { <a/> };
declare %test:assertError function s:no-error() { 1 };
declare %test:assertEqual(1) function s:misspelt() { 1 };
declare %test:pending %test:assertTrue function s:pending() { false() };
declare %test:arg("n", 1) %test:consumes("text/plain") function s:no-test($n) { $n };
