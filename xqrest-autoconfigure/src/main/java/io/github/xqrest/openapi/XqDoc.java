package io.github.xqrest.openapi;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** An xqDoc comment. Its first sentence is the summary. */
record XqDoc(String summary, String description, Map<String, String> parameters, String result, boolean deprecated) {
    static XqDoc parse(String comment) {
        String[] blocks = ("\n" + comment).split("\\s@(?=(param|return|deprecated|author|version|see|since|error)\\b)");
        String[] text = blocks[0].strip().split("(?<=[.!?])\\s+|\\n\\s*\\n", 2);
        Map<String, String> parameters = new HashMap<>();
        String result = "";
        boolean deprecated = false;
        for (String block : Arrays.asList(blocks).subList(1, blocks.length)) {
            String[] words = (block.strip().replaceAll("\\s+", " ") + "  ").split(" ", 3);
            switch (words[0]) {
                case "param" -> parameters.put(words[1].replace("$", ""), words[2].strip());
                case "return" -> result = (words[1] + " " + words[2]).strip();
                default -> deprecated |= words[0].equals("deprecated");
            }
        }
        return new XqDoc(
                text[0].replaceAll("\\s+", " "), text.length > 1 ? text[1] : "", parameters, result, deprecated);
    }

    String parameter(String name) {
        return parameters.getOrDefault(name, "");
    }
}
