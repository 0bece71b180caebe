package io.github.xqrest.routing;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The choice among the routes whose path matches: a match, or the reason why there is none. */
public sealed interface Selection {
    Selection NOT_FOUND = new NotFound();

    record Found(Match match) implements Selection {}

    record NotFound() implements Selection {}

    record WrongMethod(Set<String> allowed, String template) implements Selection {
        public WrongMethod orAnyOf(Set<String> others) {
            Set<String> all = new TreeSet<>(allowed);
            all.addAll(others);
            if (all.contains("GET")) {
                all.add("HEAD");
            }
            return new WrongMethod(all, template);
        }
    }

    record UnsupportedType(List<String> consumable) implements Selection {}

    record NotAcceptable(List<String> producible) implements Selection {}
}
