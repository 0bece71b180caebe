(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace xdmp = "http://marklogic.com/xdmp";

(:~ The name that `{namespace}local` stands for. :)
declare function xdmp:QName-from-key($key as xs:string) as xs:QName external;

(:~ Adds a header to the response. :)
declare function xdmp:add-response-header($name as xs:string, $value as xs:string) as empty-sequence() external;

(:~ Calls a function item, or what `xdmp:function` has returned. :)
declare function xdmp:apply($function as item()) as item()* external;

(:~ Calls a function item, or what `xdmp:function` has returned. :)
declare function xdmp:apply($function as item(), $argument as item()*) as item()* external;

(:~ The text that Base64 stands for. :)
declare function xdmp:base64-decode($text as xs:string) as xs:string external;

(:~ The text as Base64. :)
declare function xdmp:base64-encode($text as xs:string) as xs:string external;

(:~ Reads bytes as text in an encoding. :)
declare function xdmp:binary-decode($binary as item(), $encoding as xs:string) as xs:string external;

(:~ The number of bytes. :)
declare function xdmp:binary-size($binary as item()?) as xs:integer? external;

(:~ Deletes all documents in a collection. :)
declare function xdmp:collection-delete($name as xs:string) as empty-sequence() external;

(:~ The media type that goes with the extension of a URI. :)
declare function xdmp:content-type($uri as xs:string) as xs:string external;

(:~ Undoes `xdmp:encode-for-NCName`. :)
declare function xdmp:decode-from-NCName($name as xs:string) as xs:string external;

(:~ Always empty, for users have no collections. :)
declare function xdmp:default-collections() as xs:string* external;

(:~ Always empty, for users have no collections. :)
declare function xdmp:default-collections($uri as xs:string?) as xs:string* external;

(:~ Always empty, for users have no permissions. :)
declare function xdmp:default-permissions() as element()* external;

(:~ Always empty, for users have no permissions. :)
declare function xdmp:default-permissions($uri as xs:string?) as element()* external;

(:~ A text for a value, shortened to the limits that are given. :)
declare function xdmp:describe($value as item()*) as xs:string external;

(:~ A text for a value, shortened to the limits that are given. :)
declare function xdmp:describe($value as item()*, $items as xs:integer?) as xs:string external;

(:~ A text for a value, shortened to the limits that are given. :)
declare function xdmp:describe($value as item()*, $items as xs:integer?, $length as xs:integer?) as xs:string external;

(:~ The text without accents. :)
declare function xdmp:diacritic-less($text as xs:string) as xs:string external;

(:~ The XML documents in a folder or, with the depth `infinity`, below it. :)
declare function xdmp:directory($directory as xs:string) as item()* external;

(:~ The XML documents in a folder or, with the depth `infinity`, below it. :)
declare function xdmp:directory($directory as xs:string, $depth as xs:string?) as item()* external;

(:~ Deletes all documents below a folder. :)
declare function xdmp:directory-delete($directory as xs:string) as empty-sequence() external;

(:~ Puts a document into further collections. :)
declare function xdmp:document-add-collections($uri as xs:string, $collections as xs:string*) as empty-sequence() external;

(:~ Deletes a document. :)
declare function xdmp:document-delete($uri as xs:string) as empty-sequence() external;

(:~ The collections that a document is in. :)
declare function xdmp:document-get-collections($uri as xs:string) as xs:string* external;

(:~ Always empty, for documents have no permissions. :)
declare function xdmp:document-get-permissions($uri as xs:string) as element()* external;

(:~ Stores a document at the URI, in place of any that is there. :)
declare function xdmp:document-insert($uri as xs:string, $root as item()) as empty-sequence() external;

(:~ Stores a document at the URI, in place of any that is there. :)
declare function xdmp:document-insert($uri as xs:string, $root as item(), $permissions as item()*) as empty-sequence() external;

(:~ Stores a document at the URI, in place of any that is there. :)
declare function xdmp:document-insert($uri as xs:string, $root as item(), $permissions as item()*, $collections as xs:string*) as empty-sequence() external;

(:~ Stores a document at the URI, in place of any that is there. :)
declare function xdmp:document-insert($uri as xs:string, $root as item(), $permissions as item()*, $collections as xs:string*, $quality as item()?) as empty-sequence() external;

(:~ Stores a document at the URI, in place of any that is there. :)
declare function xdmp:document-insert($uri as xs:string, $root as item(), $permissions as item()*, $collections as xs:string*, $quality as item()?, $forests as item()*) as empty-sequence() external;

(:~ Takes a document out of the collections. :)
declare function xdmp:document-remove-collections($uri as xs:string, $collections as xs:string*) as empty-sequence() external;

(:~ Puts a document into exactly these collections. :)
declare function xdmp:document-set-collections($uri as xs:string, $collections as xs:string*) as empty-sequence() external;

(:~ The value itself. :)
declare function xdmp:eager($value as item()*) as item()* external;

(:~ How long the request has run. :)
declare function xdmp:elapsed-time() as xs:dayTimeDuration external;

(:~ Makes a valid XML name of any text. :)
declare function xdmp:encode-for-NCName($name as xs:string) as xs:string external;

(:~ The exact number of items, up to the maximum; from the indexes where they can tell. :)
declare function xdmp:estimate($items as item()*) as xs:integer external;

(:~ The exact number of items, up to the maximum; from the indexes where they can tell. :)
declare function xdmp:estimate($items as item()*, $maximum as xs:double?) as xs:integer external;

(:~ Runs a main module that is given as text. :)
declare function xdmp:eval($query as xs:string) as item()* external;

(:~ Runs a main module that is given as text. :)
declare function xdmp:eval($query as xs:string, $variables as item()*) as item()* external;

(:~ Runs a main module that is given as text. :)
declare function xdmp:eval($query as xs:string, $variables as item()*, $options as item()?) as item()* external;

(:~ Whether there is an item; from the indexes where they can tell. :)
declare function xdmp:exists($items as item()*) as xs:boolean external;

(:~ Reads JSON into mutable maps and arrays. :)
declare function xdmp:from-json($json as item()) as item()* external;

(:~ Reads JSON into mutable maps and arrays. :)
declare function xdmp:from-json-string($json as xs:string) as item()* external;

(:~ The function of that name, here or in a module, for `xdmp:apply`. :)
declare function xdmp:function($name as xs:QName) as item() external;

(:~ The function of that name, here or in a module, for `xdmp:apply`. :)
declare function xdmp:function($name as xs:QName, $module as xs:string?) as item() external;

(:~ The name of a function. :)
declare function xdmp:function-name($function as item()) as xs:QName? external;

(:~ The caller's roles. :)
declare function xdmp:get-current-roles() as xs:string* external;

(:~ The caller's name, or `nobody`. :)
declare function xdmp:get-current-user() as xs:string? external;

(:~ The URL as the client sent it, before any rewriting. :)
declare function xdmp:get-original-url() as xs:string? external;

(:~ The body, in the format that is asked for or that its Content-Type says. :)
declare function xdmp:get-request-body() as item()* external;

(:~ The body, in the format that is asked for or that its Content-Type says. :)
declare function xdmp:get-request-body($format as xs:string?) as item()* external;

(:~ The client's IP address. :)
declare function xdmp:get-request-client-address() as xs:string? external;

(:~ The values of a query parameter or a form field. :)
declare function xdmp:get-request-field($name as xs:string) as item()* external;

(:~ The values of a query parameter or a form field. :)
declare function xdmp:get-request-field($name as xs:string, $default as item()*) as item()* external;

(:~ The media types of the files in a form field. :)
declare function xdmp:get-request-field-content-type($name as xs:string) as xs:string* external;

(:~ The names of the files in a form field. :)
declare function xdmp:get-request-field-filename($name as xs:string) as xs:string* external;

(:~ The names of the query parameters and form fields. :)
declare function xdmp:get-request-field-names() as xs:string* external;

(:~ The values of a header. :)
declare function xdmp:get-request-header($name as xs:string) as item()* external;

(:~ The values of a header. :)
declare function xdmp:get-request-header($name as xs:string, $default as item()*) as item()* external;

(:~ The request header names. :)
declare function xdmp:get-request-header-names() as xs:string* external;

(:~ The request method. :)
declare function xdmp:get-request-method() as xs:string? external;

(:~ The request path. :)
declare function xdmp:get-request-path() as xs:string? external;

(:~ The request port. :)
declare function xdmp:get-request-port() as xs:integer external;

(:~ The request protocol. :)
declare function xdmp:get-request-protocol() as xs:string? external;

(:~ The path and the query, after any rewriting. :)
declare function xdmp:get-request-url() as xs:string? external;

(:~ The caller's name; empty if nobody is logged in. :)
declare function xdmp:get-request-username() as xs:string? external;

(:~ The status, by default 200, and its standard reason phrase. :)
declare function xdmp:get-response-code() as item()* external;

(:~ A value of the session, or the default. :)
declare function xdmp:get-session-field($name as xs:string) as item()* external;

(:~ A value of the session, or the default. :)
declare function xdmp:get-session-field($name as xs:string, $default as item()*) as item()* external;

(:~ The name of the mode that the code runs in. :)
declare function xdmp:get-transaction-mode() as xs:string? external;

(:~ Unpacks gzip. :)
declare function xdmp:gunzip($gzip as item(), $options as item()?) as document-node() external;

(:~ Packs a value with gzip. :)
declare function xdmp:gzip($value as item()) as xs:base64Binary external;

(:~ Whether the caller has one of the privileges as an authority. :)
declare function xdmp:has-privilege($privileges as xs:string*, $kind as xs:string) as xs:boolean external;

(:~ A number for the text, which is not the one that MarkLogic gives. :)
declare function xdmp:hash32($text as xs:string) as xs:integer external;

(:~ A number for the text, which is not the one that MarkLogic gives. :)
declare function xdmp:hash64($text as xs:string) as xs:integer external;

(:~ Reads hexadecimal digits. :)
declare function xdmp:hex-to-integer($hex as xs:string) as xs:integer external;

(:~ The HMAC with md5, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-md5($key as item(), $message as item()) as xs:string external;

(:~ The HMAC with md5, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-md5($key as item(), $message as item(), $encoding as xs:string?) as xs:string external;

(:~ The HMAC with sha1, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha1($key as item(), $message as item()) as xs:string external;

(:~ The HMAC with sha1, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha1($key as item(), $message as item(), $encoding as xs:string?) as xs:string external;

(:~ The HMAC with sha256, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha256($key as item(), $message as item()) as xs:string external;

(:~ The HMAC with sha256, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha256($key as item(), $message as item(), $encoding as xs:string?) as xs:string external;

(:~ The HMAC with sha384, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha384($key as item(), $message as item()) as xs:string external;

(:~ The HMAC with sha384, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha384($key as item(), $message as item(), $encoding as xs:string?) as xs:string external;

(:~ The HMAC with sha512, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha512($key as item(), $message as item()) as xs:string external;

(:~ The HMAC with sha512, as hexadecimal digits or as Base64. :)
declare function xdmp:hmac-sha512($key as item(), $message as item(), $encoding as xs:string?) as xs:string external;

(:~ A number for this host. :)
declare function xdmp:host() as xs:integer external;

(:~ The name of this host. :)
declare function xdmp:host-name() as xs:string external;

(:~ The name of this host. :)
declare function xdmp:host-name($host as xs:integer?) as xs:string external;

(:~ Sends a request with the method delete to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-delete($uri as xs:string) as item()+ external;

(:~ Sends a request with the method delete to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-delete($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method get to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-get($uri as xs:string) as item()+ external;

(:~ Sends a request with the method get to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-get($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method head to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-head($uri as xs:string) as item()+ external;

(:~ Sends a request with the method head to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-head($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method options to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-options($uri as xs:string) as item()+ external;

(:~ Sends a request with the method options to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-options($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method patch to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-patch($uri as xs:string) as item()+ external;

(:~ Sends a request with the method patch to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-patch($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method patch to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-patch($uri as xs:string, $options as item()?, $data as item()?) as item()+ external;

(:~ Sends a request with the method post to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-post($uri as xs:string) as item()+ external;

(:~ Sends a request with the method post to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-post($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method post to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-post($uri as xs:string, $options as item()?, $data as item()?) as item()+ external;

(:~ Sends a request with the method put to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-put($uri as xs:string) as item()+ external;

(:~ Sends a request with the method put to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-put($uri as xs:string, $options as item()?) as item()+ external;

(:~ Sends a request with the method put to an allowed URL, and gives the response's head and body. :)
declare function xdmp:http-put($uri as xs:string, $options as item()?, $data as item()?) as item()+ external;

(:~ Writes an integer in hexadecimal digits. :)
declare function xdmp:integer-to-hex($number as xs:integer) as xs:string external;

(:~ Runs the main module at a path. :)
declare function xdmp:invoke($module as xs:string) as item()* external;

(:~ Runs the main module at a path. :)
declare function xdmp:invoke($module as xs:string, $variables as item()*) as item()* external;

(:~ Runs the main module at a path. :)
declare function xdmp:invoke($module as xs:string, $variables as item()*, $options as item()?) as item()* external;

(:~ Calls a function, in the caller's transaction. :)
declare function xdmp:invoke-function($function as function(*)) as item()* external;

(:~ Calls a function, in the caller's transaction. :)
declare function xdmp:invoke-function($function as function(*), $options as item()?) as item()* external;

(:~ The name as `{namespace}local`. :)
declare function xdmp:key-from-QName($name as xs:QName) as xs:string external;

(:~ Writes to the logger of the calling module. :)
declare function xdmp:log($message as item()*) as empty-sequence() external;

(:~ Writes to the logger of the calling module. :)
declare function xdmp:log($message as item()*, $level as xs:string?) as empty-sequence() external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:md5($data as item()) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:md5($data as item(), $encoding as xs:string?) as xs:string external;

(:~ The path that modules are found under. :)
declare function xdmp:modules-root() as xs:string external;

(:~ Deletes a stored node when the updates are applied. :)
declare function xdmp:node-delete($old as node()) as empty-sequence() external;

(:~ Inserts nodes after a stored one when the updates are applied. :)
declare function xdmp:node-insert-after($sibling as node(), $new as node()*) as empty-sequence() external;

(:~ Inserts nodes before a stored one when the updates are applied. :)
declare function xdmp:node-insert-before($sibling as node(), $new as node()*) as empty-sequence() external;

(:~ Adds children or attributes to a stored node when the updates are applied. :)
declare function xdmp:node-insert-child($parent as node(), $new as node()*) as empty-sequence() external;

(:~ The kind of a node, such as `element`. :)
declare function xdmp:node-kind($node as node()?) as xs:string? external;

(:~ Replaces a stored node when the updates are applied. :)
declare function xdmp:node-replace($old as node(), $new as node()*) as empty-sequence() external;

(:~ The URI of the document that a node is in. :)
declare function xdmp:node-uri($node as node()) as xs:string? external;

(:~ An XPath that leads to the node. :)
declare function xdmp:path($node as node()) as xs:string external;

(:~ An XPath that leads to the node. :)
declare function xdmp:path($node as node(), $with-document as xs:boolean?) as xs:string external;

(:~ Serializes a value. :)
declare function xdmp:quote($value as item()*) as xs:string external;

(:~ Serializes a value. :)
declare function xdmp:quote($value as item()*, $options as item()?) as xs:string external;

(:~ A random integer from 0 to the maximum. :)
declare function xdmp:random() as xs:integer external;

(:~ A random integer from 0 to the maximum. :)
declare function xdmp:random($max as xs:integer) as xs:integer external;

(:~ Sends the client to the URL. :)
declare function xdmp:redirect-response($url as xs:string) as empty-sequence() external;

(:~ A number for this request. :)
declare function xdmp:request() as xs:integer external;

(:~ Raises the error that the surrounding `catch` has caught. :)
declare function xdmp:rethrow() as empty-sequence() external;

(:~ The argument itself, because a role's name is also its id. :)
declare function xdmp:role($name as xs:string) as xs:string external;

(:~ The argument itself, because a role's name is also its id. :)
declare function xdmp:role-name($role as xs:string) as xs:string external;

(:~ Refuses the request unless the caller has one of the privileges as an authority. :)
declare function xdmp:security-assert($privileges as xs:string*, $kind as xs:string?) as empty-sequence() external;

(:~ Assigns a new value to a variable. :)
declare function xdmp:set($variable as item()*, $value as item()*) as empty-sequence() external;

(:~ Sets the status of the response. :)
declare function xdmp:set-response-code($code as xs:integer, $message as xs:string?) as empty-sequence() external;

(:~ Sets the response content type. :)
declare function xdmp:set-response-content-type($type as xs:string) as empty-sequence() external;

(:~ Sets the response encoding. :)
declare function xdmp:set-response-encoding($encoding as xs:string) as empty-sequence() external;

(:~ Keeps a copy of the value in the session. :)
declare function xdmp:set-session-field($name as xs:string, $value as item()*) as item()* external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha1($data as item()) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha1($data as item(), $encoding as xs:string?) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha256($data as item()) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha256($data as item(), $encoding as xs:string?) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha384($data as item()) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha384($data as item(), $encoding as xs:string?) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha512($data as item()) as xs:string external;

(:~ The digest by that algorithm, as hexadecimal digits or as Base64. :)
declare function xdmp:sha512($data as item(), $encoding as xs:string?) as xs:string external;

(:~ Waits, within the time limit. :)
declare function xdmp:sleep($milliseconds as xs:integer) as empty-sequence() external;

(:~ Runs a main module as a job. With the option `result`, it waits and gives the result. :)
declare function xdmp:spawn($module as xs:string) as item()* external;

(:~ Runs a main module as a job. With the option `result`, it waits and gives the result. :)
declare function xdmp:spawn($module as xs:string, $variables as item()*) as item()* external;

(:~ Runs a main module as a job. With the option `result`, it waits and gives the result. :)
declare function xdmp:spawn($module as xs:string, $variables as item()*, $options as item()?) as item()* external;

(:~ Runs a function as a job. With the option `result`, it waits and gives the result. :)
declare function xdmp:spawn-function($function as function(*)) as item()* external;

(:~ Runs a function as a job. With the option `result`, it waits and gives the result. :)
declare function xdmp:spawn-function($function as function(*), $options as item()?) as item()* external;

(:~ Formats a moment with the codes of C's `strftime`. :)
declare function xdmp:strftime($format as xs:string, $moment as xs:dateTime) as xs:string external;

(:~ A part of a binary value. Positions count from 1. :)
declare function xdmp:subbinary($binary as item(), $start as xs:double) as xs:base64Binary external;

(:~ A part of a binary value. Positions count from 1. :)
declare function xdmp:subbinary($binary as item(), $start as xs:double, $length as xs:double?) as xs:base64Binary external;

(:~ The value as a JSON document. :)
declare function xdmp:to-json($value as item()*) as item()? external;

(:~ The value as JSON text. :)
declare function xdmp:to-json-string($value as item()*) as xs:string external;

(:~ Logs a message under the name of an event. :)
declare function xdmp:trace($event as xs:string, $message as item()*) as empty-sequence() external;

(:~ The name of an atomic value's type. :)
declare function xdmp:type($value as xs:anyAtomicType) as xs:QName external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:unpath($path as item()*) as item()* external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:unpath($path as item()*, $prefixes as item()?) as item()* external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:unpath($path as item()*, $prefixes as item()?, $context as item()?) as item()* external;

(:~ Parses XML or JSON, and gives a document for each root. :)
declare function xdmp:unquote($text as xs:string) as item()* external;

(:~ Parses XML or JSON, and gives a document for each root. :)
declare function xdmp:unquote($text as xs:string, $namespace as xs:string?) as item()* external;

(:~ Parses XML or JSON, and gives a document for each root. :)
declare function xdmp:unquote($text as xs:string, $namespace as xs:string?, $options as xs:string*) as item()* external;

(:~ The media type that goes with the extension of a URI. :)
declare function xdmp:uri-content-type($uri as xs:string) as xs:string external;

(:~ Undoes percent-encoding. :)
declare function xdmp:url-decode($text as xs:string) as xs:string external;

(:~ Encodes text for the query of a URL. :)
declare function xdmp:url-encode($text as xs:string) as xs:string external;

(:~ Encodes text for the query of a URL. :)
declare function xdmp:url-encode($text as xs:string, $no-plus as xs:boolean?) as xs:string external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:value($expression as item()*) as item()* external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:value($expression as item()*, $prefixes as item()?) as item()* external;

(:~ Evaluates an expression with the caller's variables and context item. :)
declare function xdmp:value($expression as item()*, $prefixes as item()?, $context as item()?) as item()* external;

(:~ The release of MarkLogic whose function names these are, `10.0-0`. :)
declare function xdmp:version() as xs:string external;

(:~ Applies a stylesheet that is given as a node. :)
declare function xdmp:xslt-eval($stylesheet as node(), $input as node()) as document-node() external;

(:~ Applies a stylesheet that is given as a node. :)
declare function xdmp:xslt-eval($stylesheet as node(), $input as node(), $parameters as item()?) as document-node() external;

(:~ Applies a stylesheet that is given as a node. :)
declare function xdmp:xslt-eval($stylesheet as node(), $input as node(), $parameters as item()?, $options as item()?) as document-node() external;

(:~ Applies the stylesheet at a path. :)
declare function xdmp:xslt-invoke($stylesheet as xs:string, $input as node()) as document-node() external;

(:~ Applies the stylesheet at a path. :)
declare function xdmp:xslt-invoke($stylesheet as xs:string, $input as node(), $parameters as item()?) as document-node() external;

(:~ Applies the stylesheet at a path. :)
declare function xdmp:xslt-invoke($stylesheet as xs:string, $input as node(), $parameters as item()?, $options as item()?) as document-node() external;

(:~ A zip archive of the nodes, under the names in the manifest. :)
declare function xdmp:zip-create($manifest as node(), $nodes as item()+) as xs:base64Binary external;

(:~ One entry of a zip archive. :)
declare function xdmp:zip-get($zip as item(), $name as xs:string) as document-node() external;

(:~ One entry of a zip archive. :)
declare function xdmp:zip-get($zip as item(), $name as xs:string, $options as item()?) as document-node() external;

(:~ Lists the entries of a zip archive. :)
declare function xdmp:zip-manifest($zip as item()) as element() external;
