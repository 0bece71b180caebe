package io.github.xqrest.autoconfigure;

import io.github.xqrest.fulltext.Languages;
import io.github.xqrest.fulltext.TextSettings;
import java.util.Set;
import net.sf.saxon.om.NameChecker;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.Assert;

/**
 * The settings of full-text search.
 *
 * @param language The language of queries that name none, as a code such as de. It chooses the stemmer and the default stop words.
 * @param phraseThrough Local names of elements, such as w and l, that a phrase of cts: and search: runs through even where their parent has no text of its own.
 */
@ConfigurationProperties("xqrest.search")
public record SearchProperties(
        @DefaultValue("en") String language, @DefaultValue Set<String> phraseThrough) {
    public SearchProperties {
        language = Languages.codeOf(language);
        phraseThrough.forEach(name -> Assert.isTrue(
                NameChecker.isValidNCName(name), () -> "'" + name + "' is not the local name of an element."));
    }

    TextSettings settings() {
        return new TextSettings(language, Set.copyOf(phraseThrough));
    }
}
