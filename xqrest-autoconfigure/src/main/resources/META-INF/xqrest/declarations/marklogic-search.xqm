(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace search = "http://marklogic.com/appservices/search";

(:~ The number of documents that match a query. :)
declare function search:estimate($query as element()) as xs:integer external;

(:~ The number of documents that match a query. :)
declare function search:estimate($query as element(), $options as node()?) as xs:integer external;

(:~ The cts query for what a user has typed. :)
declare function search:parse($text as xs:string*) as element() external;

(:~ The cts query for what a user has typed. :)
declare function search:parse($text as xs:string*, $options as node()?) as element() external;

(:~ The cts query for what a user has typed. :)
declare function search:parse($text as xs:string*, $options as node()?, $form as xs:string?) as element() external;

(:~ The text of a query without one constraint. :)
declare function search:remove-constraint($text as xs:string, $constraint as xs:string, $options as node()?) as xs:string external;

(:~ A `search:response` for a cts query. :)
declare function search:resolve($query as element()) as element() external;

(:~ A `search:response` for a cts query. :)
declare function search:resolve($query as element(), $options as node()?) as element() external;

(:~ A `search:response` for a cts query. :)
declare function search:resolve($query as element(), $options as node()?, $start as xs:integer?) as element() external;

(:~ A `search:response` for a cts query. :)
declare function search:resolve($query as element(), $options as node()?, $start as xs:integer?, $page-length as xs:integer?) as element() external;

(:~ One page of the documents that match a cts query. :)
declare function search:resolve-nodes($query as element()) as item()* external;

(:~ One page of the documents that match a cts query. :)
declare function search:resolve-nodes($query as element(), $options as node()?) as item()* external;

(:~ One page of the documents that match a cts query. :)
declare function search:resolve-nodes($query as element(), $options as node()?, $start as xs:integer?) as item()* external;

(:~ One page of the documents that match a cts query. :)
declare function search:resolve-nodes($query as element(), $options as node()?, $start as xs:integer?, $page-length as xs:integer?) as item()* external;

(:~ A `search:response` with one page of results, their snippets and the facets. :)
declare function search:search($text as xs:string*) as element() external;

(:~ A `search:response` with one page of results, their snippets and the facets. :)
declare function search:search($text as xs:string*, $options as node()?) as element() external;

(:~ A `search:response` with one page of results, their snippets and the facets. :)
declare function search:search($text as xs:string*, $options as node()?, $start as xs:integer?) as element() external;

(:~ A `search:response` with one page of results, their snippets and the facets. :)
declare function search:search($text as xs:string*, $options as node()?, $start as xs:integer?, $page-length as xs:integer?) as element() external;

(:~ A `search:snippet` with the matches of a query in a node. :)
declare function search:snippet($result as node(), $query as item()*) as element() external;

(:~ A `search:snippet` with the matches of a query in a node. :)
declare function search:snippet($result as node(), $query as item()*, $options as element()?) as element() external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+) as xs:string* external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+, $options as node()?) as xs:string* external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+, $options as node()?, $limit as xs:integer?) as xs:string* external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+, $options as node()?, $limit as xs:integer?, $cursor as xs:integer?) as xs:string* external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+, $options as node()?, $limit as xs:integer?, $cursor as xs:integer?, $focus as xs:integer?) as xs:string* external;

(:~ Ways to complete what a user has begun to type. :)
declare function search:suggest($text as xs:string+, $options as node()?, $limit as xs:integer?, $cursor as xs:integer?, $focus as xs:integer?, $query as element()*) as xs:string* external;

(:~ The text that `search:parse` made a query of. :)
declare function search:unparse($query as element()) as xs:string external;
