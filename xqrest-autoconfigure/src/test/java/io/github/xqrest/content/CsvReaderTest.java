package io.github.xqrest.content;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.NodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No row is dropped and no cell is split without evidence. In the tables, a slash stands for a line end. */
class CsvReaderTest {
    private static final CsvReader READER = new CsvReader(new Xml(new Configuration(), 10));

    /** @param asking whether an unclear layout is refused, as it is for a body */
    private static String read(String csv, String options, boolean asking) {
        NodeInfo table = Nodes.element(READER.read(csv, "direct", Options.parse(Format.CSV, options), asking)
                .head());
        return Nodes.elements(table).stream()
                .map(row -> Nodes.elements(row).stream()
                        .map(cell -> cell.getLocalPart() + "=" + cell.getStringValue())
                        .collect(joining("+")))
                .collect(joining("/"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            author/Woolf; Virginia/Joyce; James  | author=Woolf; Virginia/author=Joyce; James
            author/Woolf;Virginia/Joyce;James    | author=Woolf;Virginia/author=Joyce;James
            author//Woolf; Virginia/Joyce; James | author=Woolf; Virginia/author=Joyce; James
            author//Woolf;Virginia//Joyce;James  | author=Woolf;Virginia/author=Joyce;James
            tags/a;b;c/d;e;f/g                   | tags=a;b;c/tags=d;e;f/tags=g
            work/Woolf; 1925/Joyce; 1922         | work=Woolf; 1925/work=Joyce; 1922
            work/Woolf;1925/Joyce;1922           | work=Woolf;1925/work=Joyce;1922
            """)
    void anUnclearSeparatorIsAskedForOrTakenToBeAComma(String lines, String column) {
        String csv = lines.replace('/', '\n');
        assertThatThrownBy(() -> read(csv, "header=true", true)).hasMessageContaining("option separator");
        assertThat(read(csv, "header=true,separator=comma", true)).isEqualTo(column);
        assertThat(read(csv, "header=true", false)).isEqualTo(column);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Stock/name;count/tea;3     | name=tea+count=3
            Stock//name;kind/tea;green | name=tea+kind=green
            Stock;;/a;b;c/x;y;z        | a=x+b=y+c=z
            Stock/a,b,c/x,y,z          | a=x+b=y+c=z
            """)
    void aTitleIsSkippedWhereItEvidentlyIsOne(String lines, String table) {
        assertThat(read(lines.replace('/', '\n'), "header=true", true)).isEqualTo(table);
        assertThat(read(lines.replace('/', '\n'), "header=true", false)).isEqualTo(table);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "city,n\nUlm,\"1,5\"\nKöln,007\n",
                "city;n\r\nUlm;1,5\r\n;\r\n\r\nKöln;007",
                "city\tn\rUlm\t1,5\rKöln\t007\r",
                "city|n\nUlm|1,5\nKöln|007\n",
                "sep=|\ncity|n\nUlm|1,5\nKöln|007\n",
                "Sales, by town\n\ncity;n\nUlm;1,5\nKöln;007\n",
                "Sales;;\n;;\n city ; n ;\nUlm;1,5;\nKöln;007;\n",
                "\"city\",\"n\"\n\"Ulm\",\"1,5\"\n\"Köln\",\"007\"\n\u001A"
            })
    void csvGivesTheSameHoweverItWasSaved(String csv) {
        assertThat(read(csv, "header=true", true)).isEqualTo("city=Ulm+n=1,5/city=Köln+n=007");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a,b;c/d,e;f/                 | separator
            a,b/1,2/3,4,5/6,7            | Row 3 has 3 cells
            n/1,5/2,5/                   | header
            city/Ulm, Donau/Köln, Rhein/ | header
            a,b/"1,2/                    | quotes
            """)
    void ambiguousOrMalformedCsvIsRefusedWithTheWayOut(String lines, String remedy) {
        assertThatThrownBy(() -> read(lines.replace('/', '\n'), "header=true", true))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(remedy);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a,b/1,2            | header=false                 | entry=a+entry=b/entry=1+entry=2
            a/"say ""hi"" now" | header=true                  | a=say "hi" now
            a,b/ x , y         | header=true,separator=comma  | a= x +b= y
            a/"x"              | header=true,quotes=false     | a="x"
            a,b/x\\,y,z        | header=true,backslashes=true | a=x,y+b=z
            Title/name/tea     | header=true,skip=1           | name=tea
            Title/name/tea     | header=true                  | Title=name/Title=tea
            a:b/1:2            | header=true,separator=colon  | a=1+b=2
            """)
    void theOptionsSettleHowCellsAreRead(String lines, String options, String table) {
        assertThat(read(lines.replace('/', '\n'), options, true)).isEqualTo(table);
    }

    @Test
    void lineEndsInAQuotedCellStay() {
        assertThat(read("a,b\r\n\"x\r\ny\",\"\r\"\r\n", "header=true", true)).isEqualTo("a=x\r\ny+b=\r");
    }
}
