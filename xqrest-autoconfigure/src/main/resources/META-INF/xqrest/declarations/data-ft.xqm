(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace ft = "http://basex.org/modules/ft";

(:~ Whether one of the items matches. It is `contains text` with its options in a map. :)
declare function ft:contains($input as item()*, $terms as xs:anyAtomicType*) as xs:boolean external;

(:~ Whether one of the items matches. It is `contains text` with its options in a map. :)
declare function ft:contains($input as item()*, $terms as xs:anyAtomicType*, $options as map(*)?) as xs:boolean external;

(:~ How many words have matched while the nodes were selected. :)
declare function ft:count($nodes as item()*) as xs:integer external;

(:~ The same, cut to about a length around the first match. :)
declare function ft:extract($nodes as item()*) as node()* external;

(:~ The same, cut to about a length around the first match. :)
declare function ft:extract($nodes as item()*, $name as xs:string?) as node()* external;

(:~ The same, cut to about a length around the first match. :)
declare function ft:extract($nodes as item()*, $name as xs:string?, $length as xs:integer?) as node()* external;

(:~ Copies of the nodes, with an element around each word that has matched while they were selected. :)
declare function ft:mark($nodes as item()*) as node()* external;

(:~ Copies of the nodes, with an element around each word that has matched while they were selected. :)
declare function ft:mark($nodes as item()*, $name as xs:string?) as node()* external;

(:~ The text with each word as a search compares it. :)
declare function ft:normalize($value as xs:string?) as xs:string external;

(:~ The text with each word as a search compares it. :)
declare function ft:normalize($value as xs:string?, $options as map(*)?) as xs:string external;

(:~ The scores with which the items have been selected. :)
declare function ft:score($items as item()*) as xs:double* external;

(:~ The text nodes of a database that match, found by the index. :)
declare function ft:search($database as xs:string, $terms as xs:anyAtomicType*) as text()* external;

(:~ The text nodes of a database that match, found by the index. :)
declare function ft:search($database as xs:string, $terms as xs:anyAtomicType*, $options as map(*)?) as text()* external;

(:~ The words of a text, as a search compares them. :)
declare function ft:tokenize($value as xs:string?) as xs:string* external;

(:~ The words of a text, as a search compares them. :)
declare function ft:tokenize($value as xs:string?, $options as map(*)?) as xs:string* external;

(:~ The words of a database that start with a prefix, each with its count. :)
declare function ft:tokens($database as xs:string) as element(entry)* external;

(:~ The words of a database that start with a prefix, each with its count. :)
declare function ft:tokens($database as xs:string, $prefix as xs:string?) as element(entry)* external;
