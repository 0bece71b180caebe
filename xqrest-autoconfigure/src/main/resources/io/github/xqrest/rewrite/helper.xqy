xquery version "1.0-ml";

(:~ The helpers that a dscape/rewrite application imports as h:. An application's own copy takes their place. :)
module namespace h = "helper.xqy";

declare function h:action() as xs:string? {
  xdmp:get-request-field("action")[1]
};

declare function h:id() as xs:string? {
  xdmp:get-request-field("id")[1]
};

(:~ The local function named by the action or, if there is none, by the HTTP method. :)
declare function h:function() as item() {
  h:function(lower-case((h:action()[. ne ""], xdmp:get-request-method())[1]))
};

declare function h:function($name as xs:string) as item() {
  xdmp:function(QName("http://www.w3.org/2005/xquery-local-functions", if ($name castable as xs:NCName) then $name else "_"))
};

(:~ Answers an error that was caught. :)
declare function h:error($error as element(error:error)) as empty-sequence() {
  let $name := string($error/error:name)
  let $datum := string($error/error:data/error:datum[1])
  return
    if ($error/error:code = "XDMP-UNDFUN") then h:error(404, "Not Found")
    else if ($name = "REWRITE-REDIRECT") then h:redirectTo(301, "Moved Permanently", $datum)
    else if ($name = "REWRITE-CNFAILED" and $error/error:code = "406") then h:error(406, "Not Acceptable")
    else if ($name = "rest:error") then h:error(xs:integer($datum), string($error/error:message))
    else (xdmp:log($error, "error"), h:error(500, "Internal Server Error"))
};

declare function h:error($status as xs:integer, $message as xs:string) as empty-sequence() {
  h:error($status, $message, ())
};

declare function h:error($status as xs:integer, $message as xs:string, $reason as xs:string?) as empty-sequence() {
  xdmp:set-response-code($status, $message),
  $reason ! xdmp:add-response-header("X-rewriteExceptionMessage", .)
};

declare function h:redirectTo($status as xs:integer, $message as xs:string, $url as xs:string) as empty-sequence() {
  xdmp:set-response-code($status, $message),
  xdmp:redirect-response($url)
};

(:~ Runs /views/{$view}.xqy with the external variable $params. :)
declare function h:render($view as xs:string, $params as item()*) as item()* {
  xdmp:set-response-content-type("text/plain"),
  if (contains($view, "..")) then web:error(404, "There is no such view.")
  else xdmp:invoke("/views/" || $view || ".xqy", map { "params": $params })
};

(:~ The first supported type that fits the accepted range with the highest quality. :)
declare function h:negotiateContentType($accept as xs:string?, $supported as xs:string*, $default as xs:string?) as xs:string? {
  let $ranges :=
    for $range in tokenize($accept, ",")
    let $quality := (number(substring-after(translate($range, " ", ""), ";q="))[. ge 0], 1)[1]
    stable order by $quality descending
    return <range quality="{$quality}">{ normalize-space(tokenize($range, ";")[1]) }</range>
  let $fitting :=
    for $wanted in $ranges[@quality > 0]
    return $supported[$wanted = (., "*/*", substring-before(., "/") || "/*")][not(. = $ranges[@quality = 0])]
  return ($fitting, $default)[1]
};

declare function h:etag($id as xs:anyAtomicType) as empty-sequence() {
  h:etag($id, true())
};

declare function h:etag($id as xs:anyAtomicType, $strong as xs:boolean) as empty-sequence() {
  xdmp:add-response-header("ETag", "W/"[not($strong)] || '"' || xdmp:md5(string($id)) || '"')
};

declare function h:weakEtag($id as xs:anyAtomicType) as empty-sequence() {
  h:etag($id, false())
};

declare function h:mustRevalidateCache() as empty-sequence() {
  xdmp:add-response-header("Cache-Control", "must-revalidate")
};

declare function h:noCache() as empty-sequence() {
  xdmp:add-response-header("Cache-Control", "must-revalidate, no-cache"),
  xdmp:add-response-header("Pragma", "no-cache"),
  xdmp:add-response-header("Expires", "Mon, 01 Jan 1990 00:00:00 GMT"),
  h:etag(random:uuid())
};

declare function h:addCurrentDateToResponseHeaders() as empty-sequence() {
  xdmp:add-response-header("Date",
    xdmp:strftime("%a, %d %b %Y %T GMT", adjust-dateTime-to-timezone(current-dateTime(), xs:dayTimeDuration("PT0S"))))
};
