(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace cache = "http://basex.org/modules/cache";

(:~ Empties all caches. :)
declare function cache:clear() as empty-sequence() external;

(:~ Empties a cache, and forgets it. :)
declare function cache:delete() as empty-sequence() external;

(:~ Empties a cache, and forgets it. :)
declare function cache:delete($name as xs:string?) as empty-sequence() external;

(:~ The cached value. :)
declare function cache:get($key as xs:string) as item()* external;

(:~ The cached value. :)
declare function cache:get($key as xs:string, $name as xs:string?) as item()* external;

(:~ The cached value. If there is none, it caches and gives what the function returns. :)
declare function cache:get-or-put($key as xs:string, $put as function(*)) as item()* external;

(:~ The cached value. If there is none, it caches and gives what the function returns. :)
declare function cache:get-or-put($key as xs:string, $put as function(*), $name as xs:string?) as item()* external;

(:~ Keeps a cache in memory, with the options `max-entries` and `ttl` in seconds. :)
declare function cache:init($options as map(*)?) as empty-sequence() external;

(:~ Keeps a cache in memory, with the options `max-entries` and `ttl` in seconds. :)
declare function cache:init($options as map(*)?, $name as xs:string?) as empty-sequence() external;

(:~ The keys of a cache. :)
declare function cache:keys() as xs:string* external;

(:~ The keys of a cache. :)
declare function cache:keys($name as xs:string?) as xs:string* external;

(:~ The names of the caches. :)
declare function cache:list() as xs:string* external;

(:~ Caches a value. :)
declare function cache:put($key as xs:string, $value as item()*) as empty-sequence() external;

(:~ Caches a value. :)
declare function cache:put($key as xs:string, $value as item()*, $name as xs:string?) as empty-sequence() external;

(:~ Removes an entry. :)
declare function cache:remove($key as xs:string) as empty-sequence() external;

(:~ Removes an entry. :)
declare function cache:remove($key as xs:string, $name as xs:string?) as empty-sequence() external;

(:~ The number of entries in a cache. :)
declare function cache:size() as xs:integer external;

(:~ The number of entries in a cache. :)
declare function cache:size($name as xs:string?) as xs:integer external;
