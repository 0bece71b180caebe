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

(:~ Calls the function for each item, and commits after each batch. It is for jobs, and reports their progress. :)
declare function xqrest:in-batches($items as item()*, $action as function(*)) as item()* external;

(:~ Calls the function for each item, and commits after each batch. It is for jobs, and reports their progress. :)
declare function xqrest:in-batches($items as item()*, $action as function(*), $size as xs:integer?) as item()* external;

(:~ A map for each index of the store, with the keys `on`, `ready` and `percent`. :)
declare function xqrest:indexes() as map(*)* external;

(:~ A map with the `state`, progress, `result` or `error` of a job that this instance knows. :)
declare function xqrest:job($id as xs:string) as map(*)? external;

(:~ The path with the context path and the base path before it. :)
declare function xqrest:link($path as xs:string) as xs:string external;

(:~ Reports how far the running job has come. :)
declare function xqrest:progress($done as xs:integer) as empty-sequence() external;

(:~ Reports how far the running job has come. :)
declare function xqrest:progress($done as xs:integer, $total as xs:integer?) as empty-sequence() external;

(:~ Reports how far the running job has come. :)
declare function xqrest:progress($done as xs:integer, $total as xs:integer?, $message as xs:string?) as empty-sequence() external;

(:~ A Spring property whose name is under a prefix in `xqrest.properties.allow`. :)
declare function xqrest:property($name as xs:string) as item()* external;

(:~ A Spring property whose name is under a prefix in `xqrest.properties.allow`. :)
declare function xqrest:property($name as xs:string, $default as item()*) as item()* external;

(:~ Runs an SQL query with named parameters, and gives a map for each row. :)
declare function xqrest:query($sql as xs:string) as map(*)* external;

(:~ Runs an SQL query with named parameters, and gives a map for each row. :)
declare function xqrest:query($sql as xs:string, $parameters as item()?) as map(*)* external;

(:~ In a test, sends a request to a route, and gives a map with `status`, `headers` and `body`. :)
declare function xqrest:request($method as xs:string, $path as xs:string) as map(*) external;

(:~ In a test, sends a request to a route, and gives a map with `status`, `headers` and `body`. :)
declare function xqrest:request($method as xs:string, $path as xs:string, $options as map(*)?) as map(*) external;

(:~ Runs the function in the background, and gives the job's id. The options are `id`, and `delay` and `timeout` in seconds. :)
declare function xqrest:spawn($function as function(*)) as xs:string external;

(:~ Runs the function in the background, and gives the job's id. The options are `id`, and `delay` and `timeout` in seconds. :)
declare function xqrest:spawn($function as function(*), $options as map(*)?) as xs:string external;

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
