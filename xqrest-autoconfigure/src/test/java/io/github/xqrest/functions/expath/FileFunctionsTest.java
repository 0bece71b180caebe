package io.github.xqrest.functions.expath;

import io.github.xqrest.support.Server;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileFunctionsTest {
    private static final Path FOLDER = Server.temporaryFolder();
    private static final Server server = Server.start(Server.temporaryFolder(), "xqrest.resources.allow=" + FOLDER);

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            file:write-text-lines('~/l', ('a', 'b')), file:append-text-lines('~/l', 'c'), file:read-text-lines('~/l', 'UTF-8', false(), 2, 2) | b c
            file:write-binary('~/b', xs:hexBinary('010203')), file:write-binary('~/b', xs:hexBinary('FFFFFF'), 1), string(xs:hexBinary(file:read-binary('~/b'))) | 01FFFFFF
            file:write-binary('~/b', xs:hexBinary('01'), 9)                         | out-of-range
            file:write-binary('~/b', xs:hexBinary('41FF')), file:read-text('~/b', 'UTF-8', true()) | A\uFFFD
            file:write-text('~/', 'x')                                              | is-dir
            file:create-dir('~/d'), file:write('~/d/f', 1), file:children('~'), file:descendants('~') | ~/d/ ~/d/ ~/d/f
            file:write('~/f', 1), file:last-modified('~/f') > xs:dateTime('2020-01-01T00:00:00Z') | true
            file:write('~/f', 1), file:path-to-native('~/./f')                      | ~/f
            file:is-absolute('~'), file:is-absolute('a') | true false
            file:path-to-uri('~/a b') | file://~/a%20b
            archive:write('~/a.zip', ('x/a', 'b'), ('1', '2')), archive:extract-to('~/out', '~/a.zip'), archive:entries(archive:create-from('~/out')) ! string() | b x/a
            archive:extract-to('~/out', archive:create('../a', '1'))                | error
            file:write-text('~/t.csv', '7;tea'), string(csv:doc('~/t.csv', { 'header': ('id', 'name') })//name) | tea
            file:write-text('~/t.csv', '7;tea'), fetch:text('~/t.csv')              | 7;tea
            file:write-text('~/t.html', '<meta charset="koi8-r">При', 'KOI8-R'), string(html:doc('~/t.html')) | При
            file:write('~/t.xml', <a> <b/> </a>), count(fetch:doc('~/t.xml', { 'stripws': true() })//text()) | 0
            file:write('~/t', <a>1&#10;</a>, { 'newline': '\\r\\n' }), string(xs:hexBinary(file:read-binary('~/t', 3, 3))) | 310D0A
            string(xs:hexBinary(hash:md5('a'))) | 0CC175B9C0F1B6A831C399E269772661
            hash:sha256('a') = hash:hash(xs:hexBinary('61'), 'SHA-256') | true
            """)
    void filesAreReadAndWritten(String query, String expected) {
        String folder = FOLDER.resolve(UUID.randomUUID().toString()).toString();
        server.evaluate(("file:create-dir('~'), try { " + query + " } catch * { local-name-from-QName($err:code) }")
                        .replace("~", folder))
                .is(expected.replace("~", folder));
    }

    @Test
    void aGlobalVariableHasItsOwnModulesFolder() {
        server.files(
                        "lib/l.xqm",
                        "module namespace l = 'urn:l'; declare variable $l:here := file:base-dir();",
                        "t.xqm",
                        "module namespace t = 'urn:t'; import module namespace l = 'urn:l'; declare %rest:path('/here') function t:here() { file:name($l:here) };")
                .get("/here")
                .is("lib");
    }

    @Test
    void anApplicationsOwnVersionOfAVendorsModuleWins() {
        server.files(
                        "hash.xqm",
                        "module namespace hash = 'http://basex.org/modules/hash'; declare function hash:md5($text) { 'own' };",
                        "t.xqm",
                        "module namespace t = 'urn:t'; import module namespace hash = 'http://basex.org/modules/hash' at 'hash.xqm'; declare %rest:path('/own') function t:own() { hash:md5('a') };")
                .get("/own")
                .is("own");
    }
}
