package io.github.xqrest.store;

import io.github.xqrest.fulltext.MatchOptions;

/**
 * How BaseX's functions search a database.
 *
 * @param options only their language, stemming, case and accents are kept
 * @param included the names of the elements whose texts are searched, as BaseX's option {@code ftinclude} has them. Empty for all
 */
public record SearchDefaults(MatchOptions options, String included) {
    public static final SearchDefaults USUAL = new SearchDefaults(MatchOptions.DEFAULT, "");
}
