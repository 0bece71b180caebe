(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace cache = "http://exist-db.org/xquery/cache";

(:~ Does nothing, because entries are evicted as others are put. :)
declare function cache:cleanup($name as xs:string) as empty-sequence() external;

(:~ Empties a cache, or all. :)
declare function cache:clear() as empty-sequence() external;

(:~ Empties a cache, or all. :)
declare function cache:clear($name as xs:string) as empty-sequence() external;

(:~ Makes a cache in memory, with `maximumSize`, and `expireAfterAccess` or `expireAfterWrite`. Gives false if the name is in use. :)
declare function cache:create($name as xs:string, $config as map(*)) as xs:boolean external;

(:~ Empties a cache, and forgets it. :)
declare function cache:destroy($name as xs:string) as empty-sequence() external;

(:~ The cached value. :)
declare function cache:get($name as xs:string, $key as item()+) as item()* external;

(:~ The keys of a cache. :)
declare function cache:keys($name as xs:string) as xs:string* external;

(:~ The values of some keys, or of all. :)
declare function cache:list($name as xs:string, $keys as item()*) as item()* external;

(:~ The names of the caches. :)
declare function cache:names() as xs:string* external;

(:~ Caches a value, and gives the one before. :)
declare function cache:put($name as xs:string, $key as item()+, $value as item()*) as item()* external;

(:~ Removes an entry, and gives its value. :)
declare function cache:remove($name as xs:string, $key as item()+) as item()* external;
