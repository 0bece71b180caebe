package io.github.xqrest.engine;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreUrisTest {
    /** These are the examples of RFC 3986, section 5.4, less the scheme, the host and the query of their base. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            g          | /b/c/g
            ./g        | /b/c/g
            g/         | /b/c/g/
            /g         | /g
            ?y         | /b/c/d;p?y
            g?y        | /b/c/g?y
            `#s`       | /b/c/d;p#s
            g?y#s      | /b/c/g?y#s
            ;x         | /b/c/;x
            ``         | /b/c/d;p
            .          | /b/c/
            ./         | /b/c/
            ..         | /b/
            ../g       | /b/g
            ../..      | /
            ../../g    | /g
            ../../../g | /g
            /./g       | /g
            /../g      | /g
            g.         | /b/c/g.
            ..g        | /b/c/..g
            ./../g     | /b/g
            ./g/.      | /b/c/g/
            g/../h     | /b/c/h
            g;x=1/../y | /b/c/y
            g?y/../x   | /b/c/g?y/../x
            g#s/../x   | /b/c/g#s/../x
            """)
    void aReferenceIsResolvedAgainstAStoredPath(String reference, String resolved) {
        assertThat(StoreUris.resolve(reference, "/b/c/d;p")).isEqualTo(resolved);
    }

    @ParameterizedTest
    @CsvSource({"urn:a, true", "svn+ssh://host/a, true", "/a:b, false", "a/b:c, false", "1a:b, false"})
    void onlyAUriWithASchemeIsAbsolute(String uri, boolean absolute) {
        assertThat(StoreUris.isAbsolute(uri)).isEqualTo(absolute);
    }

    @ParameterizedTest
    @CsvSource({"/a%20b.xml#part, /a b.xml", "/a%23b.xml, /a#b.xml", "/a+b.xml, /a+b.xml", "/100%.xml, /100%.xml"})
    void aLinkNamesItsDocumentWithoutEscapesAndFragment(String link, String uri) {
        assertThat(StoreUris.unescaped(link)).isEqualTo(uri);
    }
}
