(:~ Generated, for editors. xqrest has these functions built in. :)
module namespace cts = "http://marklogic.com/cts";

(:~ A query for what matches the first query and not the second. :)
declare function cts:and-not-query($positive as item(), $negative as item()) as element() external;

(:~ A query for what matches all the queries; with none, for everything. :)
declare function cts:and-query($queries as item()*) as element() external;

(:~ A query for what matches all the queries; with none, for everything. :)
declare function cts:and-query($queries as item()*, $options as xs:string*) as element() external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:collection-match($pattern as xs:anyAtomicType) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:collection-match($pattern as xs:anyAtomicType, $options as xs:string*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:collection-match($pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:collection-match($pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for the documents in any of the collections. :)
declare function cts:collection-query($uris as xs:string*) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:collection-reference() as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:collection-reference($options as xs:string*) as element() external;

(:~ The collections of the matching documents. :)
declare function cts:collections() as item()* external;

(:~ The collections of the matching documents. :)
declare function cts:collections($start as xs:anyAtomicType?) as item()* external;

(:~ The collections of the matching documents. :)
declare function cts:collections($start as xs:anyAtomicType?, $options as xs:string*) as item()* external;

(:~ The collections of the matching documents. :)
declare function cts:collections($start as xs:anyAtomicType?, $options as xs:string*, $query as item()*) as item()* external;

(:~ The collections of the matching documents. :)
declare function cts:collections($start as xs:anyAtomicType?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ Whether one of the nodes matches the query. :)
declare function cts:contains($nodes as item()*, $query as item()*) as xs:boolean external;

(:~ A query for the documents in a folder or, with the depth `infinity`, below it. :)
declare function cts:directory-query($uris as xs:string*) as element() external;

(:~ A query for the documents in a folder or, with the depth `infinity`, below it. :)
declare function cts:directory-query($uris as xs:string*, $depth as xs:string?) as element() external;

(:~ A query for the documents with these URIs. :)
declare function cts:document-query($uris as xs:string*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-attribute-range-query($element as xs:QName*, $attribute as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-attribute-range-query($element as xs:QName*, $attribute as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-attribute-range-query($element as xs:QName*, $attribute as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:element-attribute-reference($element as xs:QName*, $attribute as xs:QName*) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:element-attribute-reference($element as xs:QName*, $attribute as xs:QName*, $options as xs:string*) as element() external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-attribute-value-match($element as xs:QName*, $attribute as xs:QName*, $pattern as xs:anyAtomicType) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-attribute-value-match($element as xs:QName*, $attribute as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-attribute-value-match($element as xs:QName*, $attribute as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-attribute-value-match($element as xs:QName*, $attribute as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for the whole value at that place. :)
declare function cts:element-attribute-value-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:element-attribute-value-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:element-attribute-value-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-attribute-values($element as xs:QName*, $attribute as xs:QName*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-attribute-values($element as xs:QName*, $attribute as xs:QName*, $start as xs:anyAtomicType?) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-attribute-values($element as xs:QName*, $attribute as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-attribute-values($element as xs:QName*, $attribute as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-attribute-values($element as xs:QName*, $attribute as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-attribute-word-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-attribute-word-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-attribute-word-query($element as xs:QName*, $attribute as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ A query that has to match within one element. :)
declare function cts:element-query($elements as xs:QName*, $query as item()*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-range-query($element as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-range-query($element as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:element-range-query($element as xs:QName*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:element-reference($element as xs:QName*) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:element-reference($element as xs:QName*, $options as xs:string*) as element() external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-value-match($element as xs:QName*, $pattern as xs:anyAtomicType) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-value-match($element as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-value-match($element as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:element-value-match($element as xs:QName*, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for the whole value at that place. :)
declare function cts:element-value-query($element as xs:QName*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:element-value-query($element as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:element-value-query($element as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-values($element as xs:QName*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-values($element as xs:QName*, $start as xs:anyAtomicType?) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-values($element as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-values($element as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:element-values($element as xs:QName*, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-word-query($element as xs:QName*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-word-query($element as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:element-word-query($element as xs:QName*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ A query for nothing. :)
declare function cts:false-query() as element() external;

(:~ How often a value that a lexicon has returned occurs. :)
declare function cts:frequency($value as item()) as xs:integer external;

(:~ A copy in which each match is replaced by the last argument, which sees it as `$cts:text`. :)
declare function cts:highlight($node as node(), $query as item()*, $replacement as item()*) as node() external;

(:~ An order by the values of a lexicon, for `cts:search`. :)
declare function cts:index-order($index as element()) as element() external;

(:~ An order by the values of a lexicon, for `cts:search`. :)
declare function cts:index-order($index as element(), $options as xs:string*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:json-property-range-query($property as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:json-property-range-query($property as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query that compares the value at that place with the given ones, by their type. :)
declare function cts:json-property-range-query($property as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:json-property-reference($property as xs:string*) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:json-property-reference($property as xs:string*, $options as xs:string*) as element() external;

(:~ A query that has to match within one JSON property. :)
declare function cts:json-property-scope-query($properties as xs:string*, $query as item()*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:json-property-value-query($property as xs:string*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:json-property-value-query($property as xs:string*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for the whole value at that place. :)
declare function cts:json-property-value-query($property as xs:string*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:json-property-word-query($property as xs:string*, $text as xs:anyAtomicType*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:json-property-word-query($property as xs:string*, $text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for a word or a phrase at that place. :)
declare function cts:json-property-word-query($property as xs:string*, $text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ A query for matches of all the queries within so many words. :)
declare function cts:near-query($queries as item()*) as element() external;

(:~ A query for matches of all the queries within so many words. :)
declare function cts:near-query($queries as item()*, $distance as xs:double?) as element() external;

(:~ A query for matches of all the queries within so many words. :)
declare function cts:near-query($queries as item()*, $distance as xs:double?, $options as xs:string*) as element() external;

(:~ A query for matches of all the queries within so many words. :)
declare function cts:near-query($queries as item()*, $distance as xs:double?, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ A query for the matches of the first query that are no part of a match of the second. :)
declare function cts:not-in-query($positive as item(), $negative as item()) as element() external;

(:~ A query for what does not match. :)
declare function cts:not-query($queries as item()*) as element() external;

(:~ A query for what matches any of the queries. :)
declare function cts:or-query($queries as item()*) as element() external;

(:~ A query for what matches any of the queries. :)
declare function cts:or-query($queries as item()*, $options as xs:string*) as element() external;

(:~ The query for what a user has typed. :)
declare function cts:parse($text as xs:string*) as element() external;

(:~ A query that compares the values at a path with the given ones, by their type. :)
declare function cts:path-range-query($paths as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*) as element() external;

(:~ A query that compares the values at a path with the given ones, by their type. :)
declare function cts:path-range-query($paths as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query that compares the values at a path with the given ones, by their type. :)
declare function cts:path-range-query($paths as xs:string*, $operator as xs:string, $values as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:path-reference($path as xs:string) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:path-reference($path as xs:string, $options as xs:string*) as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:path-reference($path as xs:string, $options as xs:string*, $namespaces as item()?) as element() external;

(:~ The query that an element stands for. :)
declare function cts:query($query as element()) as element() external;

(:~ How many results that search has from this node on. :)
declare function cts:remainder() as xs:integer external;

(:~ How many results that search has from this node on. :)
declare function cts:remainder($node as node()?) as xs:integer external;

(:~ The relevance of a node that `cts:search` has returned. :)
declare function cts:score() as xs:integer external;

(:~ The relevance of a node that `cts:search` has returned. :)
declare function cts:score($node as node()?) as xs:integer external;

(:~ An order by relevance, for `cts:search`. :)
declare function cts:score-order() as element() external;

(:~ An order by relevance, for `cts:search`. :)
declare function cts:score-order($options as xs:string*) as element() external;

(:~ The nodes that match the query, by relevance. :)
declare function cts:search($nodes as item()*, $query as item()*) as item()* external;

(:~ The nodes that match the query, by relevance. :)
declare function cts:search($nodes as item()*, $query as item()*, $options as item()*) as item()* external;

(:~ The nodes that match the query, by relevance. :)
declare function cts:search($nodes as item()*, $query as item()*, $options as item()*, $quality-weight as xs:double?) as item()* external;

(:~ A query for everything. :)
declare function cts:true-query() as element() external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:uri-match($pattern as xs:anyAtomicType) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:uri-match($pattern as xs:anyAtomicType, $options as xs:string*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:uri-match($pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:uri-match($pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:uri-reference() as element() external;

(:~ Names a lexicon, for `cts:values` and `cts:index-order`. :)
declare function cts:uri-reference($options as xs:string*) as element() external;

(:~ The URIs of the matching documents. :)
declare function cts:uris() as item()* external;

(:~ The URIs of the matching documents. :)
declare function cts:uris($start as xs:anyAtomicType?) as item()* external;

(:~ The URIs of the matching documents. :)
declare function cts:uris($start as xs:anyAtomicType?, $options as xs:string*) as item()* external;

(:~ The URIs of the matching documents. :)
declare function cts:uris($start as xs:anyAtomicType?, $options as xs:string*, $query as item()*) as item()* external;

(:~ The URIs of the matching documents. :)
declare function cts:uris($start as xs:anyAtomicType?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:value-match($references as element()+, $pattern as xs:anyAtomicType) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:value-match($references as element()+, $pattern as xs:anyAtomicType, $options as xs:string*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:value-match($references as element()+, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*) as item()* external;

(:~ Those values of the lexicon that fit a pattern with `*` and `?`. :)
declare function cts:value-match($references as element()+, $pattern as xs:anyAtomicType, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:values($references as element()+) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:values($references as element()+, $start as xs:anyAtomicType?) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:values($references as element()+, $start as xs:anyAtomicType?, $options as xs:string*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:values($references as element()+, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*) as item()* external;

(:~ The distinct values in the matching documents, in order. :)
declare function cts:values($references as element()+, $start as xs:anyAtomicType?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as item()* external;

(:~ The values of the last argument for each match. :)
declare function cts:walk($node as node(), $query as item()*, $expression as item()*) as item()* external;

(:~ Those words that fit a pattern with `*` and `?`. :)
declare function cts:word-match($pattern as xs:string) as xs:string* external;

(:~ Those words that fit a pattern with `*` and `?`. :)
declare function cts:word-match($pattern as xs:string, $options as xs:string*) as xs:string* external;

(:~ Those words that fit a pattern with `*` and `?`. :)
declare function cts:word-match($pattern as xs:string, $options as xs:string*, $query as item()*) as xs:string* external;

(:~ Those words that fit a pattern with `*` and `?`. :)
declare function cts:word-match($pattern as xs:string, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as xs:string* external;

(:~ A query for a word or a phrase. :)
declare function cts:word-query($text as xs:anyAtomicType*) as element() external;

(:~ A query for a word or a phrase. :)
declare function cts:word-query($text as xs:anyAtomicType*, $options as xs:string*) as element() external;

(:~ A query for a word or a phrase. :)
declare function cts:word-query($text as xs:anyAtomicType*, $options as xs:string*, $weight as xs:double?) as element() external;

(:~ The distinct words in the matching documents, in order. :)
declare function cts:words() as xs:string* external;

(:~ The distinct words in the matching documents, in order. :)
declare function cts:words($start as xs:string?) as xs:string* external;

(:~ The distinct words in the matching documents, in order. :)
declare function cts:words($start as xs:string?, $options as xs:string*) as xs:string* external;

(:~ The distinct words in the matching documents, in order. :)
declare function cts:words($start as xs:string?, $options as xs:string*, $query as item()*) as xs:string* external;

(:~ The distinct words in the matching documents, in order. :)
declare function cts:words($start as xs:string?, $options as xs:string*, $query as item()*, $quality-weight as xs:double?) as xs:string* external;
