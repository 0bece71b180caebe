(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace util = "http://exist-db.org/xquery/util";

(:~ Reads digits in a base. :)
declare function util:base-to-integer($value as xs:string, $base as xs:integer) as xs:integer external;

(:~ Reads bytes, or those that Base64 stands for, as text. A JSON body gives its JSON text. :)
declare function util:base64-decode($binary as item()?) as xs:string? external;

(:~ Reads bytes, or those that Base64 stands for, as text. A JSON body gives its JSON text. :)
declare function util:base64-decode($binary as item()?, $encoding as xs:string?) as xs:string? external;

(:~ The text as Base64. :)
declare function util:base64-encode($text as xs:string?) as xs:string? external;

(:~ The text as Base64. :)
declare function util:base64-encode($text as xs:string?, $trim as xs:boolean?) as xs:string? external;

(:~ The text as Base64 with the alphabet for URLs. :)
declare function util:base64-encode-url-safe($text as xs:string?) as xs:string? external;

(:~ The bytes of a resource. :)
declare function util:binary-doc($path as xs:string?) as xs:base64Binary? external;

(:~ Whether there is a binary resource at the path. :)
declare function util:binary-doc-available($path as xs:string?) as xs:boolean external;

(:~ Reads bytes, or those that Base64 stands for, as text. A JSON body gives its JSON text. :)
declare function util:binary-to-string($binary as item()?) as xs:string? external;

(:~ Reads bytes, or those that Base64 stands for, as text. A JSON body gives its JSON text. :)
declare function util:binary-to-string($binary as item()?, $encoding as xs:string?) as xs:string? external;

(:~ Calls a function with the arguments. :)
declare function util:call($function as function(*)) as item()* external;

(:~ Calls a function with the arguments. :)
declare function util:call($function as function(*), $argument as item()*) as item()* external;

(:~ The collection of a node or a path. :)
declare function util:collection-name($node-or-path as item()?) as xs:string? external;

(:~ A copy of the input. :)
declare function util:deep-copy($item as item()?) as item()? external;

(:~ The name of the resource of a node or a path. :)
declare function util:document-name($node-or-path as item()?) as xs:string? external;

(:~ Runs a query with the caller's prefixes, imports and variables. :)
declare function util:eval($query as item()*) as item()* external;

(:~ Runs a query with the caller's prefixes, imports and variables. :)
declare function util:eval($query as item()*, $cache as xs:boolean?) as item()* external;

(:~ Runs a query with the caller's prefixes, imports and variables. :)
declare function util:eval($query as item()*, $cache as xs:boolean?, $variables as item()*) as item()* external;

(:~ Runs a query with the caller's prefixes, imports and variables. :)
declare function util:eval($query as item()*, $cache as xs:boolean?, $variables as item()*, $pass as xs:boolean?) as item()* external;

(:~ Runs a query with the given context item. :)
declare function util:eval-inline($context as item()*, $query as item()*) as item()* external;

(:~ Runs a query with the given context item. :)
declare function util:eval-inline($context as item()*, $query as item()*, $cache as xs:boolean?) as item()* external;

(:~ The value. The request's transaction locks what it uses anyway. :)
declare function util:exclusive-lock($nodes as node()*, $value as item()*) as item()* external;

(:~ A copy of the nodes, by default with their XInclude elements expanded, and with `exist:match` around what `ft:query` has matched. :)
declare function util:expand($nodes as node()*) as node()* external;

(:~ A copy of the nodes, by default with their XInclude elements expanded, and with `exist:match` around what `ft:query` has matched. :)
declare function util:expand($nodes as node()*, $options as xs:string?) as node()* external;

(:~ The function of that name and arity. :)
declare function util:function($name as xs:QName, $arity as xs:integer) as function(*) external;

(:~ The digest of a message, as hexadecimal digits or as Base64. :)
declare function util:hash($message as item(), $algorithm as xs:string) as xs:string external;

(:~ The digest of a message, as hexadecimal digits or as Base64. :)
declare function util:hash($message as item(), $algorithm as xs:string, $base64 as xs:boolean?) as xs:string external;

(:~ Calls a function for each value of the nodes or, for `lucene-index`, each word, with its count, its documents and its position. :)
declare function util:index-keys($nodes as node()*, $start as xs:string?, $report as function(*), $most as xs:integer?) as item()* external;

(:~ Calls a function for each value of the nodes or, for `lucene-index`, each word, with its count, its documents and its position. :)
declare function util:index-keys($nodes as node()*, $start as xs:string?, $report as function(*), $most as xs:integer?, $index as xs:string) as item()* external;

(:~ Writes an integer in a base. :)
declare function util:integer-to-base($value as xs:integer, $base as xs:integer) as xs:string external;

(:~ Whether there is a binary resource at the path. :)
declare function util:is-binary-doc($path as xs:string?) as xs:boolean external;

(:~ Writes to the logger of the calling module, at the level. :)
declare function util:log($level as xs:string, $message as item()*) as empty-sequence() external;

(:~ Writes to the logger of the calling module; the name that is given goes before the message. :)
declare function util:log-app($level as xs:string, $logger as xs:string, $message as item()*) as empty-sequence() external;

(:~ Writes to the logger of the calling module. :)
declare function util:log-system-err($message as item()*) as empty-sequence() external;

(:~ Writes to the logger of the calling module. :)
declare function util:log-system-out($message as item()*) as empty-sequence() external;

(:~ Parses XML. :)
declare function util:parse($text as xs:string?) as document-node()? external;

(:~ Parses HTML as a browser would. :)
declare function util:parse-html($html as xs:anyAtomicType?) as document-node()? external;

(:~ Parses HTML as a browser would. :)
declare function util:parse-html($html as xs:anyAtomicType?, $options as item()?) as document-node()? external;

(:~ A random number from 0 to below 1, or an integer below the maximum. :)
declare function util:random() as xs:numeric external;

(:~ A random number from 0 to below 1, or an integer below the maximum. :)
declare function util:random($max as xs:integer) as xs:numeric external;

(:~ The value. The request's transaction locks what it uses anyway. :)
declare function util:shared-lock($nodes as node()*, $value as item()*) as item()* external;

(:~ The bytes of a text. :)
declare function util:string-to-binary($text as xs:string?) as xs:base64Binary? external;

(:~ The bytes of a text. :)
declare function util:string-to-binary($text as xs:string?, $encoding as xs:string?) as xs:base64Binary? external;

(:~ What the clock says at this moment, and not at the start of the query. :)
declare function util:system-date() as xs:date external;

(:~ What the clock says at this moment, and not at the start of the query. :)
declare function util:system-dateTime() as xs:dateTime external;

(:~ What the clock says at this moment, and not at the start of the query. :)
declare function util:system-time() as xs:time external;

(:~ Undoes percent-encoding. :)
declare function util:unescape-uri($text as xs:string, $encoding as xs:string) as xs:string external;

(:~ A random UUID, or the one that always goes with the name. :)
declare function util:uuid() as xs:string external;

(:~ A random UUID, or the one that always goes with the name. :)
declare function util:uuid($name as item()) as xs:string external;

(:~ Waits, within the time limit. :)
declare function util:wait($milliseconds as xs:integer) as empty-sequence() external;
