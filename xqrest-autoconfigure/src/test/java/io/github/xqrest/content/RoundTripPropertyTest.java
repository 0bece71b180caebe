package io.github.xqrest.content;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.support.Server;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.sf.saxon.om.GroundedValue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoundTripPropertyTest {
    private static final String[] PIECES = {
        "a", "B", "_", "__", "_0020", " ", "ö", "𝄞", "\"", "'", ",", ";", "\t", "\n", "\\", "/", "<", "&", "=", "-",
        "1", "0.5", "|"
    };

    private final Services services = Server.shared().application().current().services();

    private static String text(Random random) {
        return IntStream.range(0, random.nextInt(5))
                .mapToObj(i -> PIECES[random.nextInt(PIECES.length)])
                .collect(joining());
    }

    private static Object json(Random random, int depth) {
        return switch (random.nextInt(depth > 3 ? 4 : 6)) {
            case 0 -> text(random);
            case 1 -> new BigDecimal(new BigInteger(80, random), random.nextInt(4));
            case 2 -> random.nextBoolean();
            case 3 -> Optional.empty();
            case 4 ->
                IntStream.range(0, random.nextInt(4))
                        .mapToObj(i -> json(random, depth + 1))
                        .toList();
            default ->
                IntStream.range(0, random.nextInt(4))
                        .boxed()
                        .collect(Collectors.toMap(
                                i -> text(random), i -> json(random, depth + 1), (first, second) -> first));
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"xquery", "direct", "attributes", "basic"})
    void jsonSurvivesEveryForm(String format) {
        Options options = Options.of(Format.JSON, Map.of("format", format));
        for (int seed = 0; seed < 300; seed++) {
            GroundedValue original = JavaValues.fromJava(
                    Map.of("root", json(new Random(seed), 0)), services.engine().xml());
            String text = services.writer().text(original, Serialization.json(Options.NONE));
            GroundedValue read = services.reader().json().read(new StringReader(text), format, options);
            assertThat(services.writer().text(read, Serialization.json(options)))
                    .as("seed %d", seed)
                    .isEqualTo(text);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"comma", "semicolon", "tab"})
    void csvSurvivesAndItsSeparatorIsFound(String separator) {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            int width = 2 + random.nextInt(4);
            List<Map<String, String>> rows = IntStream.range(0, 1 + random.nextInt(6))
                    .mapToObj(row -> IntStream.range(0, width)
                            .boxed()
                            .collect(Collectors.toMap(
                                    column -> "c" + column,
                                    column -> column == 0 ? text(random) + "x" : text(random),
                                    (first, second) -> first,
                                    TreeMap::new)))
                    .<Map<String, String>>map(row -> row)
                    .toList();
            String csv = CsvWriter.write(
                            JavaValues.fromJava(rows, services.engine().xml()),
                            Options.of(
                                    Format.CSV,
                                    Map.of("header", "true", "separator", separator, "escape-formulas", "false")),
                            Profile.NONE)
                    .getStringValue();
            GroundedValue read =
                    services.reader().csv().read(csv, "rows", Options.of(Format.CSV, Map.of("header", "true")), true);
            assertThat(PlainValues.toJava(read, services.engine().xml()))
                    .as("seed %d: %s", seed, csv)
                    .isEqualTo(rows);
        }
    }
}
