xquery version "1.0-ml";

(:~ MarkLogic's conversions between XML and JSON, in the strategies basic, full and custom. :)
module namespace json = "http://marklogic.com/xdmp/json";

declare namespace array = "http://www.w3.org/2005/xpath-functions/array";
declare namespace m = "http://www.w3.org/2005/xpath-functions/map";
declare option xdmp:mapping "false";

declare private variable $BASIC := "http://marklogic.com/xdmp/json/basic";

declare private variable $SETTINGS := (
  "strategy", "json-attributes", "json-children", "whitespace", "text-value", "camel-case", "attribute-names", "attribute-prefix",
  "array-element-names", "full-element-names", "ignore-element-names", "ignore-attribute-names",
  "element-namespace", "element-namespace-prefix", "attribute-namespace", "attribute-namespace-prefix"
);

declare function config($strategy as xs:string) as map:map {
  if ($strategy = ("basic", "full", "custom")) then map:entry("strategy", $strategy)
  else error(xs:QName("xqrest:option"), "There is no strategy " || $strategy || ". There are: basic, full, custom.")
};

declare function transform-to-json($node as node()) as item()? {
  transform-to-json($node, ())
};

declare function transform-to-json($node as node(), $config as map:map?) as item()? {
  xdmp:to-json(to-value($node, settings($config)))
};

declare function transform-to-json-string($node as node()) as xs:string {
  transform-to-json-string($node, ())
};

declare function transform-to-json-string($node as node(), $config as map:map?) as xs:string {
  xdmp:to-json-string(to-value($node, settings($config)))
};

declare function transform-to-json-object($node as node()) as item()* {
  transform-to-json-object($node, ())
};

declare function transform-to-json-object($node as node(), $config as map:map?) as item()* {
  to-value($node, settings($config)) ! (if (. instance of function(*)) then xdmp:from-json(.) else .)
};

declare function transform-from-json($json as item()) as item()* {
  transform-from-json($json, ())
};

declare function transform-from-json($json as item(), $config as map:map?) as item()* {
  let $settings := settings($config)
  let $value := xqrest:to-map(map:entry("value", xdmp:from-json(if ($json instance of map:map) then xdmp:to-json($json) else $json)))?value
  return switch ($settings?strategy)
    case "basic" return basic-element("json", $value)
    case "full" return full-nodes($value, $settings)
    default return custom-content($value, $settings)
};

declare private function settings($config as map:map?) as map(*) {
  for $unknown in map:keys($config)[not(. = $SETTINGS)]
  return error(xs:QName("xqrest:option"), "json:config does not support the setting " || $unknown || "."),
  m:merge((
    $config ! xqrest:to-map(.),
    map { "strategy": "basic", "json-attributes": "_attributes", "json-children": "_children", "text-value": "_value" }
  ))
};

declare private function to-value($node as node(), $settings as map(*)) as item()? {
  let $root := if ($node instance of document-node()) then $node/* else $node
  return
    if (not($root instance of element())) then error(xs:QName("json:INVALID-ELEMENT"), "Only an element, or a document with one, becomes JSON.")
    else switch ($settings?strategy)
      case "basic" return basic-value($root)
      case "full" return full-value($root, $settings)
      default return object-of(custom-members($root, $settings))
};

(: The members keep their order, which map:merge does not promise. :)
declare private function object-of($members as map(*)*) as map(*) {
  xqrest:to-map(map:new($members))
};

declare private function is-object($value as item()?) as xs:boolean {
  $value instance of map(*)
};

(: ---- basic ---- :)

declare private function basic-element($name as xs:string, $value as item()?) as element() {
  element { QName($BASIC, $name) } {
    typeswitch ($value)
      case map(*) return (attribute type { "object" }, m:keys($value) ! basic-element(xdmp:encode-for-NCName(.), $value(.)))
      case array(*) return (
        attribute type { "array" },
        for $at in 1 to array:size($value)
        return basic-element(if (is-object($value($at))) then "json" else "item", $value($at))
      )
      case xs:boolean return (attribute type { "boolean" }, $value)
      case xs:numeric return (attribute type { "number" }, xdmp:to-json-string($value))
      case empty-sequence() return attribute type { "null" }
      default return (attribute type { "string" }, string($value))
  }
};

declare private function basic-value($element as element()) as item()? {
  if (namespace-uri($element) ne $BASIC) then
    error(xs:QName("json:INVALID-ELEMENT"), "The strategy basic takes elements of " || $BASIC || ", not " || name($element) || '. Use json:config("custom").')
  else switch (string($element/@type))
    case "object" return object-of($element/* ! m:entry(xdmp:decode-from-NCName(local-name()), basic-value(.)))
    case "array" return array:join($element/* ! [basic-value(.)])
    case "number" return if ($element castable as xs:decimal) then xs:decimal($element) else xs:double($element)
    case "boolean" return xs:boolean(($element/@boolean, $element)[1])
    case "null" return ()
    case "string" return string($element)
    default return error(xs:QName("json:INVALID-ELEMENT"), "The element " || name($element) || " has no type that JSON knows.")
};

(: ---- full ---- :)

declare private function content($element as element(), $settings as map(*)) as node()* {
  $element/(*[not(is-among(., $settings?ignore-element-names, $settings?element-namespace))] | text()[normalize-space() or not($settings?whitespace = "ignore")])
};

declare private function attributes($element as element(), $settings as map(*)) as attribute()* {
  $element/@*[not(is-among(., $settings?ignore-attribute-names, $settings?attribute-namespace))]
};

declare private function is-among($node as node(), $names as item()*, $namespace as xs:string?) as xs:boolean {
  node-name($node) = $names ! (if (. instance of xs:QName) then . else QName($namespace, .))
};

declare private function full-value($element as element(), $settings as map(*)) as map(*) {
  m:entry(key-of($element, $settings), full-body($element, $settings))
};

declare private function full-body($element as element(), $settings as map(*)) as map(*) {
  let $attributes := attributes($element, $settings) ! m:entry(key-of(., $settings), string())
  let $children :=
    for $child in content($element, $settings)
    return
      if ($child instance of text()) then string($child)
      else if ($settings?strategy = "full") then full-value($child, $settings)
      else object-of(custom-members($child, $settings))
  return object-of((
    if (exists($attributes)) then m:entry($settings?json-attributes, object-of($attributes)) else (),
    if (exists($children)) then m:entry($settings?json-children, array { $children }) else ()
  ))
};

declare private function full-nodes($value as item()?, $settings as map(*)) as node()* {
  typeswitch ($value)
    case map(*) return m:keys($value) ! element { element-name(., $settings) } { full-content($value(.), $settings) }
    case array(*) return $value?* ! full-nodes(., $settings)
    default return text { $value }
};

declare private function full-content($body as item()?, $settings as map(*)) as node()* {
  if (not(is-object($body))) then full-nodes($body, $settings)
  else (
    for $attributes in $body($settings?json-attributes)
    return m:keys($attributes) ! attribute { attribute-name(., $settings) } { $attributes(.) },
    for $key in m:keys($body)[. ne $settings?json-attributes]
    return
      if ($key ne $settings?json-children) then full-nodes(m:entry($key, $body($key)), $settings)
      else if ($settings?strategy = "full") then full-nodes($body($key), $settings)
      else array:flatten($body($key)) ! custom-content(., $settings)
  )
};

(: ---- custom ---- :)

(: Siblings of one name become an array even if the configuration does not say so, or all but one would be lost. :)
declare private function custom-members($elements as element()*, $settings as map(*)) as map(*)* {
  for $key in distinct-values($elements ! key-of(., $settings))
  let $alike := $elements[key-of(., $settings) eq $key]
  let $values := $alike ! custom-value(., $settings)
  return m:entry(
    $key,
    if (count($alike) gt 1 or is-among($alike[1], $settings?array-element-names, $settings?element-namespace)) then array { $values } else $values
  )
};

declare private function custom-value($element as element(), $settings as map(*)) as item() {
  let $attributes := attributes($element, $settings)
  let $content := content($element, $settings)
  let $text := string-join($content[self::text()])
  return
    if (is-among($element, $settings?full-element-names, $settings?element-namespace)) then full-body($element, $settings)
    else if (empty(($attributes, $content[self::*]))) then $text
    else object-of((
      $attributes ! m:entry($settings?attribute-prefix || key-of(., $settings), string()),
      custom-members($content[self::*], $settings),
      if ($text) then m:entry($settings?text-value, $text) else ()
    ))
};

declare private function custom-content($value as item()?, $settings as map(*)) as node()* {
  typeswitch ($value)
    case map(*) return
      let $prefix := string($settings?attribute-prefix)
      let $attributes := m:keys($value)[. = $settings?attribute-names or ($prefix and starts-with(., $prefix))]
      return (
        for $key in $attributes
        let $name := if ($prefix and starts-with($key, $prefix)) then substring-after($key, $prefix) else $key
        return attribute { attribute-name($name, $settings) } { $value($key) },
        for $named in $value($settings?json-attributes)[is-object(.)]
        return m:keys($named) ! attribute { attribute-name(., $settings) } { $named(.) },
        for $key in m:keys($value)[not(. = $attributes)][. ne $settings?json-attributes or not(is-object($value(.)))]
        return
          if ($key eq $settings?text-value) then text { $value($key) }
          else if ($key eq $settings?json-children) then custom-content($value($key), $settings)
          else custom-elements($key, $value($key), $settings)
      )
    case array(*) return $value?* ! custom-content(., $settings)
    case xs:numeric return text { xdmp:to-json-string($value) }
    default return text { $value }
};

declare private function custom-elements($key as xs:string, $value as item()?, $settings as map(*)) as element()* {
  if ($value instance of array(*)) then (1 to array:size($value)) ! custom-elements($key, $value(.), $settings)
  else
    let $name := element-name($key, $settings)
    return element { $name } {
      if (is-among(element { $name } { }, $settings?full-element-names, $settings?element-namespace)) then full-content($value, $settings)
      else custom-content($value, $settings)
    }
};

(: ---- names ---- :)

declare private function key-of($node as node(), $settings as map(*)) as xs:string {
  if ($settings?camel-case) then
    let $words := tokenize(local-name($node), "-")
    return string-join((head($words), tail($words) ! (upper-case(substring(., 1, 1)) || substring(., 2))))
  else local-name($node)
};

declare private function element-name($key as xs:string, $settings as map(*)) as xs:QName {
  name-of($key, $settings?element-namespace, $settings?element-namespace-prefix, $settings)
};

declare private function attribute-name($key as xs:string, $settings as map(*)) as xs:QName {
  name-of($key, $settings?attribute-namespace, $settings?attribute-namespace-prefix, $settings)
};

declare private function name-of($key as xs:string, $namespace as xs:string?, $prefix as xs:string?, $settings as map(*)) as xs:QName {
  let $words := if ($settings?camel-case) then lower-case(replace($key, "(\p{Ll}|\d)(\p{Lu})", "$1-$2")) else $key
  let $local := if ($words castable as xs:NCName) then $words else xdmp:encode-for-NCName($words)
  return QName($namespace, string-join(($prefix[.], $local), ":"))
};
