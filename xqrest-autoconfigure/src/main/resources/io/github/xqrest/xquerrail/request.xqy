xquery version "1.0-ml";

(:~ The part of XQuerrail's request: library that rests on the rest, which is built in. :)
module namespace request = "http://xquerrail.com/request";

declare namespace config = "http://xquerrail.com/config";
declare namespace response = "http://xquerrail.com/response";
declare option xdmp:mapping "false";

declare function view() as xs:string { request:action() };

(: No client can switch these on. :)
declare function debug() as xs:boolean { false() };
declare function timestamp() as xs:unsignedLong? { () };

declare function body-type() as xs:string? { map:get(request:request(), "request:body-type") };
declare function redirect-code() as xs:integer? { map:get(request:request(), "request:redirect-code") };
declare function request-id() as xs:integer { xdmp:request() };
declare function session-id() as xs:string? { request:cookie("SessionID") };
declare function user-id() as xs:integer { xdmp:hash64(xdmp:get-current-user()) };

declare function anonymous-user() as xs:string {
  string((config:get-config() ! (config:application[@name = request:application()], .) ! config:anonymous-user/@value, "anonymous-user")[1])
};

(:~ The request has been read already. :)
declare function parse($parameters as item()*) as map:map { request:request() };
declare function parse($parameters as item()*, $set-format as item()*) as map:map { request:request() };

declare function joinx($entries as map:map) as map:map {
  request:initialize(map:new(($entries, request:request()))),
  request:request()
};

declare function add-params($params as map:map) as empty-sequence() {
  map:keys($params) ! request:add-param(., map:get($params, .))
};

declare function params-as-map() as map:map { request:params() };

declare function params-to-querystring() as xs:string {
  string-join(
    for $name in sort(request:param-names()), $value in request:param($name)
    return xdmp:url-encode($name) || "=" || xdmp:url-encode(string($value)),
    "&amp;"
  )
};

declare function serialize() as element(request) {
  <request>{ request:param-names() ! element { if (. castable as xs:NCName) then . else xdmp:encode-for-NCName(.) } { request:param(.) } }</request>
};

declare function is-multipart() as xs:boolean { request:content-type() = "multipart/form-data" };

declare function multipart-boundary() as xs:string {
  replace(substring-after(request:get-header("Content-Type")[1], "boundary="), '^"|[";].*', "")
};

(:~ As response:set-error does, it ends the request after the interceptors that follow its reading. :)
declare function set-error($code as xs:integer, $message as xs:string) as empty-sequence() {
  map:put(request:request(), "request:error-code", $code),
  map:put(request:request(), "request:error-message", $message),
  response:set-error($code, $message)
};

declare function error() as xs:boolean { exists(error-code()) };
declare function error-code() as xs:integer? { map:get(request:request(), "request:error-code") };
declare function error-message() as xs:string? { map:get(request:request(), "request:error-message") };

declare function hex-decode($bytes as xs:hexBinary) as xs:string { convert:binary-to-string($bytes, "ISO-8859-1") };
declare function hex-decode($bytes as xs:hexBinary, $length as xs:integer) as xs:string { substring(hex-decode($bytes), 1, $length) };

(:~ The filter of a jqGrid as a query. :)
declare function parse-query() as cts:query* {
  if (not(request:param("_search") = "true")) then ()
  else if (request:param("filters", ())) then
    let $filters := parse-json(request:param("filters"))
    return build-query(
      <filters><groupOp>{ $filters?groupOp }</groupOp>{ $filters?rules?* ! rule(?field, ?op, ?data) }</filters>
    )
  else build-query(rule(request:param("searchField"), request:param("searchOper"), request:param("searchString")))
};

declare private function rule($field as item()?, $op as item()?, $data as item()?) as element(item) {
  <item><field>{ $field }</field><op>{ $op }</op><data>{ $data }</data></item>
};

declare function build-query($filters as node()?) as cts:query* {
  let $queries :=
    for $rule in $filters/descendant-or-self::item
    let $name := QName("", $rule/field)
    return switch (string($rule/op))
      case "eq" case "in" return cts:element-value-query($name, $rule/data)
      case "ne" case "ni" return cts:not-query(cts:element-value-query($name, $rule/data))
      case "nn" return cts:element-query($name, cts:true-query())
      case "nu" return cts:not-query(cts:element-query($name, cts:true-query()))
      default return fn:error(xs:QName("xqrest:search"), "The filter '" || $rule/op || "' is not supported: searches have no wildcards.")
  return switch (string($filters//groupOp))
    case "AND" return cts:and-query($queries)
    case "OR" return cts:or-query($queries)
    default return $queries
};
