package io.github.xqrest.content;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No row is dropped and no cell split without evidence. */
class CsvDetectionTest {
    private final Server server = Server.shared().functions("""
            declare function t:shown($csv) { string-join($csv//record ! string-join(* ! (name() || '=' || .), '+'), '/') };
            declare %rest:POST('{$csv}') %rest:path('/body') %input:csv('header=true') function t:body($csv) { t:shown($csv) };
            declare %rest:POST('{$text}') %rest:path('/parse') function t:parse($text) { t:shown(csv:parse($text, { 'header': true() })) };""");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            author/Woolf; Virginia/Joyce; James | author=Woolf; Virginia/author=Joyce; James
            author/Woolf;Virginia/Joyce;James   | author=Woolf;Virginia/author=Joyce;James
            author//Woolf; Virginia/Joyce; James | author=Woolf; Virginia/author=Joyce; James
            author//Woolf;Virginia//Joyce;James | author=Woolf;Virginia/author=Joyce;James
            tags/a;b;c/d;e;f/g                  | tags=a;b;c/tags=d;e;f/tags=g
            work/Woolf; 1925/Joyce; 1922        | work=Woolf; 1925/work=Joyce; 1922
            work/Woolf;1925/Joyce;1922          | work=Woolf;1925/work=Joyce;1922
            """)
    void whereItIsUnclearABodyIsAskedAndTheFunctionTakesCommas(String lines, String column) {
        String csv = lines.replace('/', '\n');
        server.post("/body", "text/csv", csv).is(400).has("option separator");
        server.post("/body", "text/csv; separator=comma", csv).is(column);
        server.post("/parse", "text/plain", csv).is(column);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Stock/name;count/tea;3      | name=tea+count=3
            Stock//name;kind/tea;green  | name=tea+kind=green
            Stock;;/a;b;c/x;y;z         | a=x+b=y+c=z
            Stock/a,b,c/x,y,z           | a=x+b=y+c=z
            """)
    void aTitleIsSkippedWhereItEvidentlyIsOne(String lines, String table) {
        server.post("/body", "text/csv", lines.replace('/', '\n')).is(table);
        server.post("/parse", "text/plain", lines.replace('/', '\n')).is(table);
    }

    @Test
    void lineEndsInACellStay() {
        server.post("/body", "text/csv", "a,b\r\n\"x\r\ny\",\"\r\"\r\n").is("a=x\r\ny+b=\r");
    }
}
