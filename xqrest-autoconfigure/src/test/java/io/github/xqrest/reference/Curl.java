package io.github.xqrest.reference;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Request;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.Pattern;

/** Does what the manual's curl commands do, so that the tests need no curl. */
final class Curl {
    private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

    private Curl() {}

    /** Runs the commands of a console block, and compares what they print. */
    static void replay(String console, int port) {
        for (String step : console.substring("$ ".length()).split("\\n\\$ ")) {
            String[] commandAndOutput = (step + "\n").split("\n", 2);
            assertThat(run(commandAndOutput[0], port)).as(commandAndOutput[0]).isEqualTo(commandAndOutput[1].strip());
        }
    }

    private static String run(String command, int port) {
        Iterator<String> words = WORD.matcher(command)
                .results()
                .map(word -> word.group(word.group(1) == null ? 2 : 1))
                .skip(1)
                .iterator();
        Map<String, String> given = new HashMap<>();
        Map<String, String> headers = new HashMap<>(Map.of("Accept", "*/*"));
        while (words.hasNext()) {
            String word = words.next();
            if (word.equals("-H")) {
                String[] header = words.next().split(": ", 2);
                headers.put(header[0], header[1]);
            } else {
                given.put(word.startsWith("-") ? word : "url", word.startsWith("-") ? words.next() : word);
            }
        }
        assertThat(given.keySet()).isSubsetOf("url", "-X", "-d", "-u", "-o", "-w");
        assertThat(given.get("url")).startsWith("localhost:8080/");
        Request request = new Request(
                port,
                given.getOrDefault("-X", given.containsKey("-d") ? "POST" : "GET"),
                given.get("url").replace("localhost:8080", ""));
        if (given.containsKey("-d")) {
            request.body(headers.remove("Content-Type"), given.get("-d"));
        }
        headers.forEach((name, value) -> request.headers(name, value));
        if (given.containsKey("-u")) {
            request.headers(
                    "Authorization",
                    "Basic "
                            + Base64.getEncoder().encodeToString(given.get("-u").getBytes(StandardCharsets.UTF_8)));
        }
        Answer answer = request.send();
        return given.containsKey("-w")
                ? given.get("-w").replace("%{http_code}", String.valueOf(answer.status()))
                : answer.text();
    }
}
