(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace xqrest = "urn:xqrest";

(:~ Spring Security's CSRF token as a hidden input for a form. :)
declare function xqrest:csrf-input() as element(input)? external;

(:~ Spring Security's CSRF token, if the request has one. :)
declare function xqrest:csrf-token() as xs:string? external;

(:~ Has the indexes on a field dropped in the background. The name is one that `xqrest:indexes` gives. :)
declare function xqrest:drop-index($on as xs:string) as empty-sequence() external;

(:~ Whether the caller has one of the roles. :)
declare function xqrest:has-role($roles as xs:string*) as xs:boolean external;

(:~ A map for each index of the store, with the keys `on`, `ready` and `percent`. :)
declare function xqrest:indexes() as map(*)* external;

(:~ The path with the context path and the base path before it. :)
declare function xqrest:link($path as xs:string) as xs:string external;

(:~ A Spring property whose name is under a prefix in `xqrest.properties.allow`. :)
declare function xqrest:property($name as xs:string) as item()* external;

(:~ A Spring property whose name is under a prefix in `xqrest.properties.allow`. :)
declare function xqrest:property($name as xs:string, $default as item()*) as item()* external;

(:~ Runs an SQL query with named parameters, and gives a map for each row. :)
declare function xqrest:query($sql as xs:string) as map(*)* external;

(:~ Runs an SQL query with named parameters, and gives a map for each row. :)
declare function xqrest:query($sql as xs:string, $parameters as item()?) as map(*)* external;

(:~ A `map:map` as an XQuery map. :)
declare function xqrest:to-map($map as item()) as map(*) external;

(:~ An XQuery map as a `map:map`. :)
declare function xqrest:to-mutable-map($map as item()) as item() external;

(:~ Runs an SQL statement with named parameters, and gives the number of rows that it changed. :)
declare function xqrest:update($sql as xs:string) as xs:integer external;

(:~ Runs an SQL statement with named parameters, and gives the number of rows that it changed. :)
declare function xqrest:update($sql as xs:string, $parameters as item()?) as xs:integer external;

(:~ The caller's name; empty if nobody is logged in. :)
declare function xqrest:user() as xs:string? external;

(:~ Renders a view with the model, within the template that the model's key `template` names. :)
declare function xqrest:view($name as xs:string) as node()* external;

(:~ Renders a view with the model, within the template that the model's key `template` names. :)
declare function xqrest:view($name as xs:string, $model as item()?) as node()* external;

(:~ A copy of the node in which the XInclude elements are expanded. :)
declare function xqrest:xinclude($node as node()) as node()* external;
