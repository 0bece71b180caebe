(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace ft = "http://exist-db.org/xquery/lucene";

(:~ The values of a field for a hit. :)
declare function ft:binary-field($node as node(), $field as xs:string) as xs:anyAtomicType* external;

(:~ The values of a field for a hit. :)
declare function ft:binary-field($node as node(), $field as xs:string, $type as xs:string?) as xs:anyAtomicType* external;

(:~ How many of the hits have each value of a dimension. :)
declare function ft:facets($nodes as node()*, $dimension as xs:string) as map(*) external;

(:~ How many of the hits have each value of a dimension. :)
declare function ft:facets($nodes as node()*, $dimension as xs:string, $count as xs:integer?) as map(*) external;

(:~ How many of the hits have each value of a dimension. :)
declare function ft:facets($nodes as node()*, $dimension as xs:string, $count as xs:integer?, $path as xs:string*) as map(*) external;

(:~ The values of a field for a hit. :)
declare function ft:field($node as node(), $field as xs:string) as xs:anyAtomicType* external;

(:~ The values of a field for a hit. :)
declare function ft:field($node as node(), $field as xs:string, $type as xs:string?) as xs:anyAtomicType* external;

(:~ The text of a field, with `exist:match` around the words that have matched. :)
declare function ft:highlight-field-matches($node as node(), $field as xs:string) as element()* external;

(:~ Waits until the indexes are ready. :)
declare function ft:optimize() as empty-sequence() external;

(:~ The nodes that match a query in Lucene's syntax or as XML, among those that a `collection.xconf` names. :)
declare function ft:query($nodes as node()*, $query as item()?) as node()* external;

(:~ The nodes that match a query in Lucene's syntax or as XML, among those that a `collection.xconf` names. :)
declare function ft:query($nodes as node()*, $query as item()?, $options as item()?) as node()* external;

(:~ The nodes that match, among those that a `collection.xconf` indexes under this name. :)
declare function ft:query-field($field as xs:string, $query as item()?) as node()* external;

(:~ The nodes that match, among those that a `collection.xconf` indexes under this name. :)
declare function ft:query-field($field as xs:string, $query as item()?, $options as item()?) as node()* external;

(:~ The relevance of a hit. :)
declare function ft:score($node as node()?) as xs:double external;
