(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace db = "http://basex.org/modules/db";

(:~ Stores a document, or those of a folder or an archive, at a path that is free. :)
declare function db:add($database as xs:string, $input as item()) as empty-sequence() external;

(:~ Stores a document, or those of a folder or an archive, at a path that is free. :)
declare function db:add($database as xs:string, $input as item(), $path as xs:string?) as empty-sequence() external;

(:~ Stores a document, or those of a folder or an archive, at a path that is free. :)
declare function db:add($database as xs:string, $input as item(), $path as xs:string?, $options as item()?) as empty-sequence() external;

(:~ Renames a database, in place of any that has the new name. :)
declare function db:alter($database as xs:string, $new-name as xs:string) as empty-sequence() external;

(:~ The attributes in a database that have one of the values. :)
declare function db:attribute($database as xs:string, $values as xs:string*) as attribute()* external;

(:~ The attributes in a database that have one of the values. :)
declare function db:attribute($database as xs:string, $values as xs:string*, $name as xs:string?) as attribute()* external;

(:~ The media type of a stored document. :)
declare function db:content-type($database as xs:string, $path as xs:string) as xs:string external;

(:~ Copies a database, in place of any that has the new name. :)
declare function db:copy($database as xs:string, $new-name as xs:string) as empty-sequence() external;

(:~ Makes a database of the inputs, in place of any of that name. :)
declare function db:create($database as xs:string) as empty-sequence() external;

(:~ Makes a database of the inputs, in place of any of that name. :)
declare function db:create($database as xs:string, $inputs as item()*) as empty-sequence() external;

(:~ Makes a database of the inputs, in place of any of that name. :)
declare function db:create($database as xs:string, $inputs as item()*, $paths as xs:string*) as empty-sequence() external;

(:~ Makes a database of the inputs, in place of any of that name. :)
declare function db:create($database as xs:string, $inputs as item()*, $paths as xs:string*, $options as item()?) as empty-sequence() external;

(:~ Deletes the document at a path, or all in that folder. :)
declare function db:delete($database as xs:string, $path as xs:string) as empty-sequence() external;

(:~ The documents and folders that are directly in a folder. :)
declare function db:dir($database as xs:string, $path as xs:string) as element()* external;

(:~ Deletes a database. :)
declare function db:drop($database as xs:string) as empty-sequence() external;

(:~ Whether there is such a database, or such a document in it. :)
declare function db:exists($database as xs:string) as xs:boolean external;

(:~ Whether there is such a database, or such a document in it. :)
declare function db:exists($database as xs:string, $path as xs:string?) as xs:boolean external;

(:~ Writes the documents of a database to an allowed folder. :)
declare function db:export($database as xs:string, $folder as xs:string) as empty-sequence() external;

(:~ Writes the documents of a database to an allowed folder. :)
declare function db:export($database as xs:string, $folder as xs:string, $output as item()?) as empty-sequence() external;

(:~ The document at a path, of any kind, or else the XML documents of that folder or of the database. :)
declare function db:get($database as xs:string) as item()* external;

(:~ The document at a path, of any kind, or else the XML documents of that folder or of the database. :)
declare function db:get($database as xs:string, $path as xs:string?) as item()* external;

(:~ The bytes of a stored document. :)
declare function db:get-binary($database as xs:string, $path as xs:string) as xs:base64Binary external;

(:~ A value that `db:put-value` has stored. :)
declare function db:get-value($database as xs:string) as item()* external;

(:~ A value that `db:put-value` has stored. :)
declare function db:get-value($database as xs:string, $path as xs:string?) as item()* external;

(:~ Describes a database. :)
declare function db:info($database as xs:string) as element(database) external;

(:~ Whether a stored document is anything but XML. :)
declare function db:is-raw($database as xs:string, $path as xs:string) as xs:boolean external;

(:~ Whether a stored document is XML. :)
declare function db:is-xml($database as xs:string, $path as xs:string) as xs:boolean external;

(:~ The names of the databases, or the paths in one. :)
declare function db:list() as xs:string* external;

(:~ The names of the databases, or the paths in one. :)
declare function db:list($database as xs:string) as xs:string* external;

(:~ The names of the databases, or the paths in one. :)
declare function db:list($database as xs:string, $path as xs:string?) as xs:string* external;

(:~ Describes the databases, or the documents in one. :)
declare function db:list-details() as element()* external;

(:~ Describes the databases, or the documents in one. :)
declare function db:list-details($database as xs:string?) as element()* external;

(:~ Describes the databases, or the documents in one. :)
declare function db:list-details($database as xs:string?, $path as xs:string?) as element()* external;

(:~ The database that a stored node is in. :)
declare function db:name($node as node()) as xs:string external;

(:~ The document at a path, of any kind, or else the XML documents of that folder or of the database. :)
declare function db:open($database as xs:string) as item()* external;

(:~ The document at a path, of any kind, or else the XML documents of that folder or of the database. :)
declare function db:open($database as xs:string, $path as xs:string?) as item()* external;

(:~ Waits for the indexes that are being built. :)
declare function db:optimize($database as xs:string) as empty-sequence() external;

(:~ Waits for the indexes that are being built. :)
declare function db:optimize($database as xs:string, $all as xs:boolean?) as empty-sequence() external;

(:~ Waits for the indexes that are being built. :)
declare function db:optimize($database as xs:string, $all as xs:boolean?, $options as item()?) as empty-sequence() external;

(:~ One of the few options of BaseX that have a meaning here, such as `chop` or `webpath`. :)
declare function db:option($name as xs:string) as xs:anyAtomicType external;

(:~ Adds items to the result of an updating function. :)
declare function db:output($items as item()*) as empty-sequence() external;

(:~ The path of a stored node's document within its database. :)
declare function db:path($node as node()) as xs:string external;

(:~ One entry of `db:info`. :)
declare function db:property($database as xs:string, $name as xs:string) as xs:anyAtomicType external;

(:~ Stores a document at the path, in place of any that is there. :)
declare function db:put($database as xs:string, $input as item(), $path as xs:string) as empty-sequence() external;

(:~ Stores a document at the path, in place of any that is there. :)
declare function db:put($database as xs:string, $input as item(), $path as xs:string, $options as item()?) as empty-sequence() external;

(:~ Stores bytes at the path, in place of any document that is there. :)
declare function db:put-binary($database as xs:string, $input as item(), $path as xs:string) as empty-sequence() external;

(:~ Stores an XQuery value at the path. :)
declare function db:put-value($database as xs:string, $input as item()*, $path as xs:string) as empty-sequence() external;

(:~ Moves a document or a folder to a path that is free. :)
declare function db:rename($database as xs:string, $path as xs:string, $new-path as xs:string) as empty-sequence() external;

(:~ Stores a document at the path, in place of any that is there. :)
declare function db:replace($database as xs:string, $path as xs:string, $input as item()) as empty-sequence() external;

(:~ Stores a document at the path, in place of any that is there. :)
declare function db:replace($database as xs:string, $path as xs:string, $input as item(), $options as item()?) as empty-sequence() external;

(:~ The bytes of a stored document. :)
declare function db:retrieve($database as xs:string, $path as xs:string) as xs:base64Binary external;

(:~ Stores bytes at the path, in place of any document that is there. :)
declare function db:store($database as xs:string, $path as xs:string, $input as item()) as empty-sequence() external;

(:~ A `system` element with the heap that is in use. :)
declare function db:system() as element(system) external;

(:~ The text nodes in a database that have one of the values. :)
declare function db:text($database as xs:string, $values as xs:string*) as text()* external;

(:~ The kind of a stored document: `xml`, `value`, or for all others `binary`. :)
declare function db:type($database as xs:string, $path as xs:string) as xs:string external;
