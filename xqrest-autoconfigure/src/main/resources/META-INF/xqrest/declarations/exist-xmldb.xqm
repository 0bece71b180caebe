(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace xmldb = "http://exist-db.org/xquery/xmldb";

(:~ Whether Spring Security accepts the name and the password. :)
declare function xmldb:authenticate($collection as xs:string, $user as xs:string?, $password as xs:string?) as xs:boolean external;

(:~ Whether there is such a collection. :)
declare function xmldb:collection-available($collection as xs:string) as xs:boolean external;

(:~ Copies a collection, or a resource in it, into another collection. :)
declare function xmldb:copy($collection as xs:string, $target as xs:string) as empty-sequence() external;

(:~ Copies a collection, or a resource in it, into another collection. :)
declare function xmldb:copy($collection as xs:string, $target as xs:string, $resource as xs:string) as empty-sequence() external;

(:~ Copies a collection into another. :)
declare function xmldb:copy-collection($collection as xs:string, $target as xs:string) as xs:string external;

(:~ Copies a resource into a collection, under a new name. :)
declare function xmldb:copy-resource($collection as xs:string, $resource as xs:string, $target as xs:string, $new-name as xs:string?) as xs:string external;

(:~ Makes a collection, and gives its path. :)
declare function xmldb:create-collection($parent as xs:string, $name as xs:string) as xs:string external;

(:~ When a collection was created, or when a resource was last stored. The store keeps no earlier time. :)
declare function xmldb:created($collection as xs:string) as xs:dateTime? external;

(:~ When a collection was created, or when a resource was last stored. The store keeps no earlier time. :)
declare function xmldb:created($collection as xs:string, $resource as xs:string) as xs:dateTime? external;

(:~ Undoes percent-encoding. :)
declare function xmldb:decode($text as xs:string) as xs:string external;

(:~ Undoes percent-encoding. :)
declare function xmldb:decode-uri($text as xs:string) as xs:string external;

(:~ Percent-encodes a path. :)
declare function xmldb:encode($text as xs:string) as xs:string external;

(:~ Percent-encodes a path. :)
declare function xmldb:encode-uri($text as xs:string) as xs:anyURI external;

(:~ The names of the collections that are directly in one. :)
declare function xmldb:get-child-collections($collection as xs:string) as xs:string* external;

(:~ The names of the resources that are directly in a collection. :)
declare function xmldb:get-child-resources($collection as xs:string) as xs:string* external;

(:~ The caller's name, or `guest`. :)
declare function xmldb:get-current-user() as xs:string external;

(:~ The media type of a resource. :)
declare function xmldb:get-mime-type($resource as xs:string) as xs:string? external;

(:~ When a resource was last written. :)
declare function xmldb:last-modified($collection as xs:string, $resource as xs:string) as xs:dateTime? external;

(:~ Checks a password with Spring Security. If it is right, the rest of the request may write, and `sm:id` names that user. :)
declare function xmldb:login($collection as xs:string, $user as xs:string?, $password as xs:string?) as xs:boolean external;

(:~ Moves a collection, or a resource in it, into another collection. :)
declare function xmldb:move($collection as xs:string, $target as xs:string) as empty-sequence() external;

(:~ Moves a collection, or a resource in it, into another collection. :)
declare function xmldb:move($collection as xs:string, $target as xs:string, $resource as xs:string) as empty-sequence() external;

(:~ Waits for the indexes that are being built. :)
declare function xmldb:reindex($collection as xs:string) as xs:boolean external;

(:~ Waits for the indexes that are being built. :)
declare function xmldb:reindex($collection as xs:string, $resource as xs:string) as xs:boolean external;

(:~ Deletes a collection, or a resource in it. :)
declare function xmldb:remove($collection as xs:string) as empty-sequence() external;

(:~ Deletes a collection, or a resource in it. :)
declare function xmldb:remove($collection as xs:string, $resource as xs:string) as empty-sequence() external;

(:~ Renames a collection, or a resource in it. :)
declare function xmldb:rename($collection as xs:string, $resource-or-new-name as xs:string) as empty-sequence() external;

(:~ Renames a collection, or a resource in it. :)
declare function xmldb:rename($collection as xs:string, $resource-or-new-name as xs:string, $new-name as xs:string) as empty-sequence() external;

(:~ The size of a resource in bytes. :)
declare function xmldb:size($collection as xs:string, $resource as xs:string) as xs:integer external;

(:~ Stores a resource in a collection, and gives its path. :)
declare function xmldb:store($collection as xs:string, $resource as xs:string?, $contents as item()) as xs:string external;

(:~ Stores a resource in a collection, and gives its path. :)
declare function xmldb:store($collection as xs:string, $resource as xs:string?, $contents as item(), $media-type as xs:string?) as xs:string external;

(:~ Stores a resource as bytes, and gives its path. :)
declare function xmldb:store-as-binary($collection as xs:string, $resource as xs:string?, $contents as item()) as xs:string external;

(:~ Stores the files of a folder that fit the patterns. :)
declare function xmldb:store-files-from-pattern($collection as xs:string, $folder as xs:string, $patterns as xs:string+) as xs:string* external;

(:~ Stores the files of a folder that fit the patterns. :)
declare function xmldb:store-files-from-pattern($collection as xs:string, $folder as xs:string, $patterns as xs:string+, $media-type as xs:string?) as xs:string* external;

(:~ Stores the files of a folder that fit the patterns. :)
declare function xmldb:store-files-from-pattern($collection as xs:string, $folder as xs:string, $patterns as xs:string+, $media-type as xs:string?, $keep-folders as xs:boolean?) as xs:string* external;

(:~ Stores the files of a folder that fit the patterns. :)
declare function xmldb:store-files-from-pattern($collection as xs:string, $folder as xs:string, $patterns as xs:string+, $media-type as xs:string?, $keep-folders as xs:boolean?, $exclude as xs:string*) as xs:string* external;

(:~ The XML documents of collections, without those of the collections inside them. :)
declare function xmldb:xcollection($collections as xs:string*) as node()* external;
