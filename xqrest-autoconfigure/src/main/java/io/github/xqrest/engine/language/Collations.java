package io.github.xqrest.engine.language;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Icu;
import io.github.xqrest.engine.QueryException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.lib.CollationURIResolver;
import net.sf.saxon.lib.StandardCollationURIResolver;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Resolves the collation URIs of the W3C, BaseX, eXist and MarkLogic. */
public final class Collations implements CollationURIResolver {
    static final String UCA = "http://www.w3.org/2013/collation/UCA";
    private static final String MARKLOGIC = "http://marklogic.com/collation/";

    /** BaseX and eXist also accept a bare query string, which Saxon has resolved against the module's URI by now. */
    private static final Pattern WITH_QUERY = Pattern.compile(
            "(?:" + Pattern.quote(UCA)
                    + "|http://basex\\.org/collation/?|http://exist-db\\.org/collation|xqrest[\\w-]*:[^?]*(?=\\?)|(?=\\?))(?:\\?(.*))?");

    /** Maps each of MarkLogic's collation attributes to the W3C's parameter. */
    private static final Map<String, String> ATTRIBUTES = pairs(
            "S1 strength=1 S2 strength=2 S3 strength=3 S4 strength=4 SI strength=5 CU caseFirst=upper CL caseFirst=lower CX caseFirst=no"
                    + " EO caseLevel=yes EX caseLevel=no AN alternate=non-ignorable AS alternate=shifted T0020 maxVariable=space"
                    + " T00BB maxVariable=punct NO normalization=yes NX normalization=no FO backwards=yes FX backwards=no MO numeric=yes MX numeric=no");

    private final boolean ofJava;
    private final CollationURIResolver saxons = new StandardCollationURIResolver();
    private final Cache<String, StringCollator> known =
            Caffeine.newBuilder().maximumSize(100).executor(Runnable::run).build();

    public Collations(Profile profile) {
        this.ofJava = profile.has(Profile.Switch.JAVA_COLLATIONS);
    }

    private static Map<String, String> pairs(String text) {
        String[] words = text.split(" ");
        return IntStream.range(0, words.length / 2)
                .boxed()
                .collect(Collectors.toMap(at -> words[2 * at], at -> words[2 * at + 1]));
    }

    @Override
    public @Nullable StringCollator resolve(String uri, Configuration configuration) throws XPathException {
        if (uri.equals(MARKLOGIC + "codepoint")) {
            return CodepointCollator.getInstance();
        }
        Matcher query = WITH_QUERY.matcher(uri);
        if (!query.matches() && !(uri + "/").startsWith(MARKLOGIC)) {
            return saxons.resolve(uri, configuration);
        }
        if (ofJava
                && query.matches()
                && !uri.startsWith(UCA)
                && String.valueOf(query.group(1)).matches("((lang|strength|decomposition)=[\\w-]+;?)+")) {
            return saxons.resolve("http://saxon.sf.net/collation?" + query.group(1), configuration);
        }
        try {
            Icu.require("The collation " + uri);
            return known.get(
                    uri,
                    key -> new IcuCollation(
                            uri,
                            IcuCollators.of(
                                    query.matches()
                                            ? parameters(query.group(1), uri.startsWith(UCA))
                                            : ofMarkLogic(uri))));
        } catch (QueryException excluded) {
            throw QueryException.raise(excluded);
        } catch (IllegalArgumentException unsupported) {
            throw new XPathException(
                    "The collation " + uri + " cannot be used: " + unsupported.getMessage(), "FOCH0002");
        }
    }

    private static List<String> parameters(@Nullable String query, boolean standard) {
        return Stream.of(StringUtils.tokenizeToStringArray(query, ";&"))
                .map(parameter -> standard
                        ? parameter
                        : parameter
                                .replaceFirst("(?i)^decomposition=(standard|full)$", "normalization=yes")
                                .replaceFirst("(?i)^decomposition=none$", "normalization=no"))
                .toList();
    }

    private static List<String> ofMarkLogic(String uri) {
        String[] steps = (uri + "/").substring(MARKLOGIC.length()).split("/");
        return IntStream.range(0, steps.length)
                .filter(at -> !steps[at].isEmpty())
                .mapToObj(at -> ATTRIBUTES.getOrDefault(steps[at], at == 0 ? "lang=" + steps[at] : steps[at]))
                .toList();
    }
}
