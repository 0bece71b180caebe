package io.github.xqrest.web;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A 2xx means stored, and an error means not stored. */
class CommitterTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'done'                                                               | 200 | true
            web:response-header((), { 'X-Big': string-join((1 to 6000) ! 'x') }) | 200 | true
            web:forward('/java/x')                                               | 200 | true
            web:forward('/java-later/202')                                       | 202 | true
            web:forward('/java-later/409')                                       | 409 | false
            web:forward('/java-redirect/303')                                    | 303 | true
            web:forward('/java-redirect/409')                                    | 409 | false
            web:forward('/java-stream')                                          | 200 | true
            """)
    void theStatusTellsWhatBecameOfAWrite(String then, int status, String stored) {
        write(then).is(status);
        server.get("/stored").is(stored);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            web:response-header((), { 'X-Big': string-join((1 to 9000) ! 'x') }) | are too large
            web:redirect(string-join((1 to 9000) ! 'x'))                         | are too large
            web:error(201, 'made')                                               | made
            error(QName('urn:t', 'handled'))                                     | fine
            error(QName('urn:t', 'forwarded'))                                   | Java x
            error(QName('urn:t', 'excused'))                                     | excused
            web:forward('/java-half')                                            | cannot be written
            web:forward('/java-later/1')                                         | three-digit
            """)
    void aWriteThatIsUndoneNeverAnswersWithSuccess(String then, String cause) {
        write(then).failsWith(cause);
        server.get("/stored").is("false");
    }

    private Answer write(String then) {
        server.functions("""
                declare %%rest:path('/write') function t:write() { db:put('outcome', <a/>, '%1$s.xml'), %2$s };
                declare %%rest:path('/stored') function t:stored() { db:exists('outcome', '%1$s.xml') };
                declare %%rest:error('t:handled') function t:handled() { <rest:response><http:response status='200'/></rest:response>, 'fine' };
                declare %%rest:error('t:forwarded') function t:forwarded() { web:forward('/java/x') };""".formatted(UUID.randomUUID(), then.replace("urn:t", "urn:test")));
        return server.get("/write");
    }

    @Test
    void withoutAWriteAnErrorMayStillAnswerWithSuccess() {
        server.evaluate("db:list()[2000], web:error(201, 'made')").is(201, "made");
    }

    @Test
    void theTargetOfAForwardGetsABodyThatWasReceivedEarly() {
        server.functions(
                        "declare %rest:POST %rest:path('/in') function t:in() { db:put('outcome', <a/>, 'in.xml'), web:forward('/java-echo') };")
                .post("/in", "text/plain", "hello")
                .is("hello");
    }
}
