package io.github.xqrest.benchmark;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * A corpus in the shape of a collection of drama in TEI: 774 plays of 127 MB in all, each with a header, a cast, acts and scenes. The
 * same files come each time.
 */
final class GeneratedPlays {
    static final int COUNT = 774;

    /** The number of different roles. Each is in a few plays. */
    static final int ROLES = 4000;

    private static final int AUTHORS = 350;
    private static final int CAST = 16;
    private static final int VOCABULARY = 60_000;
    private static final List<String> SYLLABLES = List.of(
            "an", "be", "der", "ein", "ge", "hö", "ich", "ke", "lä", "men", "nu", "or", "rei", "sch", "te", "ü", "ver",
            "wa", "zu", "ß", "’s");

    private final Random random;
    private final int number;
    private final int[] cast;

    private GeneratedPlays(int number) {
        this.random = new Random(31L * number * number + 7);
        this.number = number;
        this.cast = random.ints(0, ROLES).distinct().limit(CAST).toArray();
    }

    /** Writes copies of the corpus, which differ only in their ids. Returns the number of bytes. */
    static long write(Path folder, int copies) throws IOException {
        long bytes = 0;
        for (int id = 0; id < copies * COUNT; id++) {
            bytes += Files.size(
                    Files.writeString(folder.resolve("play-" + id + ".xml"), new GeneratedPlays(id % COUNT).play(id)));
        }
        return bytes;
    }

    private String play(int id) {
        StringBuilder play = new StringBuilder("""
                <?xml version="1.0" encoding="UTF-8"?>
                <TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="p%d">
                  <teiHeader>
                    <fileDesc>
                      <titleStmt>
                        <title type="main">%s</title>
                        <author><persName>%s</persName><idno type="pnd">%d</idno><idno type="wikidata">Q%<d</idno></author>
                      </titleStmt>
                      <sourceDesc><p>%s</p></sourceDesc>
                    </fileDesc>
                    <profileDesc><listPerson>%s</listPerson></profileDesc>
                  </teiHeader>
                  <standOff><listEvent><event type="written" notAfter="%d"/><event type="print" when="%d-05-01"/></listEvent></standOff>
                  <text><body>
                """.formatted(
                        id,
                        words(3),
                        words(2),
                        number % AUTHORS,
                        words(60),
                        Arrays.stream(cast)
                                .mapToObj(role -> "\n<person xml:id=\"r" + role + "\"><persName>" + words(2)
                                        + "</persName></person>")
                                .collect(joining()),
                        1650 + random.nextInt(280),
                        1650 + random.nextInt(280)));
        for (int acts = 1 + random.nextInt(5); acts > 0; acts--) {
            play.append("    <div type=\"act\"><head>").append(words(2)).append("</head>\n");
            for (int scenes = 2 + random.nextInt(13); scenes > 0; scenes--) {
                play.append("      <div type=\"scene\"><head>")
                        .append(words(2))
                        .append("</head><stage>")
                        .append(words(9))
                        .append("</stage>\n");
                Stream.generate(this::speech).limit(1 + random.nextInt(48)).forEach(play::append);
                play.append("      </div>\n");
            }
            play.append("    </div>\n");
        }
        return play.append("  </body></text>\n</TEI>\n").toString();
    }

    private String speech() {
        String who = "#r" + cast[random.nextInt(CAST)] + (random.nextInt(30) == 0 ? " #r" + cast[0] : "");
        String text = random.nextInt(3) == 0
                ? Stream.generate(() -> "            <l>" + words(6) + "</l>\n")
                        .limit(1 + random.nextInt(7))
                        .collect(joining("", "          <lg>\n", "          </lg>\n"))
                : "          <p>" + words(1 + random.nextInt(36)) + "</p>\n";
        return "        <sp who=\"" + who + "\">\n          <speaker>" + words(1) + "</speaker>\n" + text
                + "        </sp>\n";
    }

    /** The words follow Zipf's law, as those of a language do. */
    private String words(int count) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < count; i++) {
            for (int rank = (int) Math.pow(VOCABULARY, random.nextDouble()); rank > 0; rank /= SYLLABLES.size()) {
                text.append(SYLLABLES.get(rank % SYLLABLES.size()));
            }
            text.append(i == count - 1 ? "." : random.nextInt(8) == 0 ? ", " : " ");
        }
        return text.toString();
    }
}
