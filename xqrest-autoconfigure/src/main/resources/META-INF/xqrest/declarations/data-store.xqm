(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace store = "http://basex.org/modules/store";

(:~ Removes all entries. :)
declare function store:clear() as empty-sequence() external;

(:~ Deletes a copy that `store:write` has saved. :)
declare function store:delete($name as xs:string) as empty-sequence() external;

(:~ The value of a key. :)
declare function store:get($key as xs:string) as item()* external;

(:~ The value of a key. If there is none, it stores and gives what the function returns. :)
declare function store:get-or-put($key as xs:string, $put as function(*)) as item()* external;

(:~ All keys. :)
declare function store:keys() as xs:string* external;

(:~ The names of the saved copies. :)
declare function store:list() as xs:string* external;

(:~ Stores a value in the database. The empty sequence removes the key. :)
declare function store:put($key as xs:string, $value as item()*) as empty-sequence() external;

(:~ Replaces all entries by a saved copy. Without a name it does nothing. :)
declare function store:read() as empty-sequence() external;

(:~ Replaces all entries by a saved copy. Without a name it does nothing. :)
declare function store:read($name as xs:string?) as empty-sequence() external;

(:~ Removes a key. :)
declare function store:remove($key as xs:string) as empty-sequence() external;

(:~ Saves a copy of all entries under a name. Without a name it does nothing, because the commit saves them. :)
declare function store:write() as empty-sequence() external;

(:~ Saves a copy of all entries under a name. Without a name it does nothing, because the commit saves them. :)
declare function store:write($name as xs:string?) as empty-sequence() external;
