(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace compression = "http://exist-db.org/xquery/compression";

(:~ The data, compressed with or without zlib's header. :)
declare function compression:deflate($data as xs:base64Binary?) as xs:base64Binary? external;

(:~ The data, compressed with or without zlib's header. :)
declare function compression:deflate($data as xs:base64Binary?, $raw as xs:boolean) as xs:base64Binary? external;

(:~ The data, compressed as gzip. :)
declare function compression:gzip($data as xs:base64Binary?) as xs:base64Binary? external;

(:~ The data that `deflate` has compressed. :)
declare function compression:inflate($data as xs:base64Binary?) as xs:base64Binary? external;

(:~ The data that `deflate` has compressed. :)
declare function compression:inflate($data as xs:base64Binary?, $raw as xs:boolean) as xs:base64Binary? external;

(:~ True, for `unzip` to take every entry. :)
declare function compression:no-filter($path as xs:string, $type as xs:string) as xs:boolean external;

(:~ True, for `unzip` to take every entry. :)
declare function compression:no-filter($path as xs:string, $type as xs:string, $parameter as item()*) as xs:boolean external;

(:~ The content of gzip data. :)
declare function compression:ungzip($data as xs:base64Binary?) as xs:base64Binary? external;

(:~ Calls a function for each entry that the filter accepts. It gets the content if it has four parameters; with three, it gives the path to store the entry at. :)
declare function compression:unzip($zip as xs:base64Binary, $filter as function(*), $filter-parameter as item()*, $action as function(*), $action-parameter as item()*) as item()* external;

(:~ A ZIP archive of resources, collections and `entry` elements. :)
declare function compression:zip($sources as item()*, $keep-collections as xs:boolean) as xs:base64Binary external;

(:~ A ZIP archive of resources, collections and `entry` elements. :)
declare function compression:zip($sources as item()*, $keep-collections as xs:boolean, $strip-prefix as xs:string) as xs:base64Binary external;
