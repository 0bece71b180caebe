package io.github.xqrest.functions.expath;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The answers are those of BaseX 11.8, but where that loses something: a sign, a size, a member's type. */
class BinaryAndConversionFunctionsTest {
    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            xs:hexBinary(bin:join((bin:hex('F0F'), bin:bin('101'), bin:octal('777'), bin:from-octets((1, 255))))) | 0F0F0501FF01FF
            xs:hexBinary(bin:insert-before(bin:part(bin:hex('01020304'), 1, 2), 1, bin:pad-left(bin:hex('AA'), 1, 7))) | 0207AA03
            (bin:and#2, bin:or#2, bin:xor#2) ! xs:hexBinary(.(bin:hex('0F'), bin:hex('3C'))) | 0C 3F 33
            xs:hexBinary(bin:not(bin:hex('0F'))) | F0
            (9, -4, 99) ! xs:hexBinary(bin:shift(bin:hex('00F1'), .)) | E200 000F 0000
            bin:find(bin:hex('00AB00AB'), 2, bin:hex('AB')) | 3
            bin:length(bin:hex('')) | 0
            bin:to-octets(bin:hex('FF01')) | 255 1
            bin:decode-string(bin:encode-string('Łódź', 'UTF-16LE'), 'UTF-16LE', 2, 4) | ód
            xs:hexBinary(bin:pack-integer(-2, 3, 'LE')) | FEFFFF
            xs:hexBinary(bin:pack-double(1.5)) | 3FF8000000000000
            bin:unpack-float(bin:pack-float(2.5, 'LE'), 0, 'LE') | 2.5
            bin:unpack-integer(bin:hex('00FFFE'), 1, 2), bin:unpack-unsigned-integer(bin:hex('00FFFE'), 1, 2) | -2 65534
            bin:part(bin:hex('00'), 0, 2) | index-out-of-range
            bin:hex('0G') | non-numeric-character
            bin:and(bin:hex('00'), bin:hex('0000')) | differing-length-arguments
            bin:from-octets(256) | octet-out-of-range
            bin:encode-string('ł', 'US-ASCII') | conversion-error
            crypto:hmac('message', 'key', 'sha256', 'hex'), crypto:hmac('message', 'key', 'md5') | 6E9EF29B75FFFC5B7ABAE527D58FDADB2FE42E7219011976917343065F58ED4A TkdI5itGNSH2d1+/khI0tQ==
            crypto:hmac('message', 'key', 'rot13') | CX0013
            convert:string-to-hex('é', 'ISO-8859-1') | E9
            convert:binary-to-string(convert:string-to-base64('é')) | é
            convert:binary-to-bytes(xs:hexBinary('FF01')) | -1 1
            convert:binary-to-string(xs:hexBinary('41FF')) | string
            convert:binary-to-string(xs:hexBinary('4101'), 'UTF-8', true()) | A\uFFFD
            convert:integer-to-base(-1, 16) | ffffffffffffffff
            convert:integer-from-base('zz', 36) | 1295
            convert:integers-to-hex((1, 257, -1)) | 0101FF
            convert:integer-to-dateTime(1500) | 1970-01-01T00:00:01.5Z
            convert:dateTime-to-integer(xs:dateTime('1970-01-01T02:00:00.5+01:00')) | 3600500
            convert:integer-to-dayTime(90061500) | P1DT1H1M1.5S
            convert:dayTime-to-integer(xs:dayTimeDuration('-PT1.5S')) | -1500
            convert:encode-key('a b_'), convert:encode-key('a b', true()) | a_0020b__ a_b
            convert:decode-key('a_0020b') | a b
            random:seeded-integer(7, 3, 100) | 36 64 85
            random:seeded-double(7, 1) | 0.7306990420600421
            random:seeded-permutation(7, 1 to 6) | 5 2 1 3 6 4
            every $n in (1 to 50) ! random:integer(3) satisfies $n = (0, 1, 2) | true
            count(random:gaussian(2)) | 2
            random:double() < 1 | true
            random:integer(0) | bounds
            string-length(random:uuid()) | 36
            archive:extract-text(archive:create(('a.txt', 'é/b.txt'), ('one', 'two')), 'é/b.txt') | two
            archive:entries(archive:create(<archive:entry last-modified='2020-01-02T03:04:06Z'>a</archive:entry>, 'one')) ! (., @size, @last-modified) ! string() | a 3 2020-01-02T03:04:06Z
            archive:extract-text(archive:delete(archive:update(archive:create(('a', 'b'), ('1', '2')), ('b', 'c'), ('3', '4')), 'a')) | 3 4
            archive:create('a', 'one', map { 'format': 'gzip' }) ! (archive:options(.)?format, archive:extract-text(.)) | gzip one
            archive:create(('a', 'b'), 'one') | number
            serialize(json:parse('{"a":[1,"x"],"n":null,"b":{"n":null}}', map { 'merge': true() })) | <json objects="json b" arrays="a" nulls="n"><a><_ type="number">1</_><_>x</_></a><n/><b><n/></b></json>
            json:parse('["a\\\\b\\n\\u0001"]', map { 'escape': true() })/json/_/string() | a\\\\b\\n\\u0001
            """)
    void aFunctionGivesItsValueOrErrorCode(String query, String expected) {
        Server.shared()
                .evaluate("try { string-join((" + query
                        + ") ! string(), ' ') } catch * { local-name-from-QName($err:code) }")
                .is(expected);
    }
}
