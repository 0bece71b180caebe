(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace test = "http://exist-db.org/xquery/xqsuite";

(:~ Fails the test, and shows both values. :)
declare function test:fail($message as xs:string, $expected as item()*, $actual as item()*) as empty-sequence() external;
