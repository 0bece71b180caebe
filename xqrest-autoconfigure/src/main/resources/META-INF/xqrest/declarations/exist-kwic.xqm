(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace kwic = "http://exist-db.org/xquery/kwic";

(:~ A copy of a hit, with `exist:match` around each match. :)
declare function kwic:expand($hit as element()) as element() external;

(:~ The `exist:match` elements of such a copy. :)
declare function kwic:get-matches($hit as element()) as element()* external;

(:~ One match, with the text before and after it. :)
declare function kwic:get-summary($root as node(), $match as element(), $config as element()?) as element() external;

(:~ One match, with the text before and after it. :)
declare function kwic:get-summary($root as node(), $match as element(), $config as element()?, $filter as function(*)?) as element() external;

(:~ Each match in a hit, with the text before and after it. :)
declare function kwic:summarize($hit as element(), $config as element()?) as element()* external;

(:~ Each match in a hit, with the text before and after it. :)
declare function kwic:summarize($hit as element(), $config as element()?, $filter as function(*)?) as element()* external;
