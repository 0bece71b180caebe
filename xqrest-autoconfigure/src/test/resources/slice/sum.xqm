module namespace s = "urn:slice";

declare %rest:path("/sum") %rest:query-param("n", "{$numbers}") function s:sum($numbers as xs:integer*) { sum($numbers) };
