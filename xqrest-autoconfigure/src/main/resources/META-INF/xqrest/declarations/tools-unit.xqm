(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace unit = "http://basex.org/modules/unit";

(:~ Fails the test unless the value is true. :)
declare function unit:assert($test as item()*) as empty-sequence() external;

(:~ Fails the test unless the value is true. :)
declare function unit:assert($test as item()*, $info as item()?) as empty-sequence() external;

(:~ Fails the test unless the values are deep-equal. :)
declare function unit:assert-equals($returned as item()*, $expected as item()*) as empty-sequence() external;

(:~ Fails the test unless the values are deep-equal. :)
declare function unit:assert-equals($returned as item()*, $expected as item()*, $info as item()?) as empty-sequence() external;

(:~ Fails the test. :)
declare function unit:fail() as empty-sequence() external;

(:~ Fails the test. :)
declare function unit:fail($info as item()?) as empty-sequence() external;
