package io.github.xqrest.benchmark;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The XQuery and the data that both servers get. */
final class Workloads {
    static final String ORDER = repeat(
            250,
            n -> "<line cat=\"c%d\"><sku>SKU-%05d</sku><qty>%d</qty><price>%d.25</price></line>"
                    .formatted(n % 7, n, n % 9 + 1, n % 50),
            "<order>",
            "</order>");

    private static final String SECTION = """
            declare function w:section%d($name as xs:string, $rows as xs:integer) as element(section) {
              <section id="s%1$d">{
                for $row in 1 to $rows
                let $label := upper-case($name) || '-' || $row
                where $row mod %d = 0
                order by $row descending
                return <p class="{if ($row mod 2) then 'odd' else 'even'}">{$label}</p>
              }</section>
            };
            """;

    static final Map<String, String> MODULES = Map.of(
            "hello.xqm", """
            module namespace w = 'urn:hello';
            declare %rest:GET %rest:path('/hello/{$name}') function w:hello($name as xs:string) { <greeting>Hi {$name}!</greeting> };""",
            "big.xqm", repeat(100, n -> SECTION.formatted(n, n % 5 + 1), "module namespace w = 'urn:big';\n", """
            declare %rest:GET %rest:path('/big/{$name}') function w:page($name as xs:string) {
              <page>{ w:section0($name, 10), w:section1($name, 10), w:section2($name, 10) }</page> };"""),
            "order.xqm", """
            module namespace w = 'urn:order';
            declare %rest:POST('{$order}') %rest:path('/order') function w:totals($order as document-node()) {
              <totals>{
                for $line in $order/order/line group by $category := string($line/@cat) order by $category
                return <cat name='{$category}'>{ sum($line/(xs:decimal(price) * xs:integer(qty))) }</cat>
              }</totals> };""",
            "stored.xqm", """
            module namespace w = 'urn:stored';
            declare %updating %rest:POST('{$order}') %rest:path('/store') function w:store($order as document-node()) {
              db:create('orders', document { <order>{ $order/order/line, subsequence($order/order/line, 1, 25) }</order> }, 'one.xml') };
            declare %rest:GET %rest:path('/stored/{$line}') function w:line($line as xs:integer) { db:get('orders', 'one.xml')/order/line[$line] };""");

    private Workloads() {}

    static String routes(String prefix, String base, int count) {
        return repeat(
                count,
                n ->
                        "declare %%rest:GET %%rest:path('/%s%d/{$name}') function %s:r%2$d($name as xs:string) { <greeting>Hi {$name}!</greeting> };\n"
                                .formatted(base, n, prefix),
                "",
                "");
    }

    static String repeat(int count, IntFunction<String> item, String before, String after) {
        return IntStream.range(0, count).mapToObj(item).collect(joining("", before, after));
    }
}
