package io.github.xqrest.functions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.Charset;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.restclient.RestClientCustomizer;
import org.springframework.context.annotation.Bean;
import org.springframework.util.DigestUtils;

class HttpClientTest {
    private static final ExecutorService THREADS = Executors.newCachedThreadPool();
    private static final List<String> ASKED = new CopyOnWriteArrayList<>();
    private static final CountDownLatch END = new CountDownLatch(1);
    private static HttpServer peer;
    private static HttpServer other;
    private static Server server;

    static class Customized {
        @Bean
        RestClientCustomizer marking() {
            return builder -> builder.defaultHeader("X-Application", "ours")
                    .defaultCookie("session", "ours")
                    .requestInterceptor((request, body, rest) -> {
                        request.getHeaders().add("X-Token", "ours");
                        return rest.execute(request, body);
                    });
        }
    }

    @BeforeAll
    static void start() throws IOException {
        peer = listening();
        other = listening();
        server = Server.with(
                Customized.class,
                "xqrest.resources.allow=" + url(peer) + "/open/," + url(other) + "/open/",
                "xqrest.limits.body-size=100KB");
        server.functions(
                "declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { try { xquery:eval($q) } catch * { local-name-from-QName($err:code), $err:description } };");
    }

    @AfterAll
    static void stop() {
        END.countDown();
        server.close();
        peer.stop(0);
        other.stop(0);
        THREADS.shutdown();
    }

    private static HttpServer listening() throws IOException {
        HttpServer created = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        created.setExecutor(THREADS);
        created.createContext("/", exchange -> {
            try (exchange) {
                answer(exchange);
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
            }
        });
        created.start();
        return created;
    }

    private static String url(HttpServer at) {
        return "http://127.0.0.1:" + at.getAddress().getPort();
    }

    private static void answer(HttpExchange exchange) throws IOException, InterruptedException {
        String query = exchange.getRequestURI().getQuery();
        String authorization = exchange.getRequestHeaders().getFirst("Authorization");
        byte[] body = exchange.getRequestBody().readAllBytes();
        ASKED.add(exchange.getRequestURI().getPath());
        switch (exchange.getRequestURI().getPath().replace("/open/", "")) {
            case "mirror" -> reply(exchange, 200, exchange.getRequestHeaders().getFirst("Content-Type"), body);
            case "header" ->
                reply(
                        exchange,
                        200,
                        exchange.getRequestMethod() + " "
                                + exchange.getRequestHeaders().getFirst(query) + " " + body.length);
            case "latin" ->
                reply(exchange, 404, "text/plain;charset=ISO-8859-2", "Łódź".getBytes(Charset.forName("ISO-8859-2")));
            case "book" ->
                reply(
                        exchange,
                        200,
                        "application/xml",
                        "<a><include xmlns='http://www.w3.org/2001/XInclude' href='json' parse='text'/></a>"
                                .getBytes(UTF_8));
            case "json" -> reply(exchange, 200, "application/json", "{\"a\":1}".getBytes(UTF_8));
            case "go" -> {
                exchange.getResponseHeaders().add("Location", query.equals("302") ? "?302" : query.substring(4));
                reply(exchange, Integer.parseInt(query.substring(0, 3)), "moved");
            }
            case "basic" -> reply(exchange, authorization == null ? 401 : 200, String.valueOf(authorization));
            case "digest" -> {
                exchange.getResponseHeaders()
                        .add("WWW-Authenticate", "Digest realm=\"a, b\", qop=\"auth,auth-int\", nonce=\"n\"");
                reply(
                        exchange,
                        authorization != null && authorization.contains(expectedDigest(authorization)) ? 200 : 401,
                        "");
            }
            case "silent" -> END.await();
            default -> {
                exchange.sendResponseHeaders(200, 0);
                while (!END.await(query.equals("slowly") ? 100 : 0, TimeUnit.MILLISECONDS)) {
                    exchange.getResponseBody().write(new byte[100]);
                    exchange.getResponseBody().flush();
                }
            }
        }
    }

    private static String expectedDigest(String authorization) {
        Function<String, String> md5 = text -> DigestUtils.md5DigestAsHex(text.getBytes(UTF_8));
        String own = authorization.replaceFirst(".*cnonce=\"([^\"]*).*", "$1");
        return md5.apply(
                md5.apply("ann:a, b:secret") + ":n:00000001:" + own + ":auth:" + md5.apply("GET:/open/digest"));
    }

    private static void reply(HttpExchange exchange, int status, String text) throws IOException {
        reply(exchange, status, "text/plain;charset=utf-8", text.getBytes(UTF_8));
    }

    private static void reply(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().add("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
    }

    private static Answer run(String query) {
        return server.post(
                "/run",
                "text/plain;charset=utf-8",
                query.replace("~~", url(other) + "/open")
                        .replace("~", url(peer) + "/open")
                        .replace("send(", "http:send-request("));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            send((), '~/latin') ! (if (position() = 1) then (string(@status), string(http:body/@media-type)) else .) | 404 text/plain Łódź
            send(<http:request method='patch' href='~/header?X-A'><http:header name='X-A' value='b'/></http:request>)[2] | PATCH b 0
            send((), '~/header?X-Application')[2]                                                                     | GET ours 0
            send(<http:request method='post'><http:body media-type='application/xml'><a>é</a></http:body></http:request>, '~/mirror')[2]/a/string() | é
            send(<http:request method='put'><http:body media-type='application/json'/></http:request>, '~/mirror', { 'a': 1 })[2]/json/a/string() | 1
            send(<http:request method='put' json='format=xquery'><http:body media-type='application/json'>[1, 2]</http:body></http:request>, '~/mirror')[2]?2 | 2
            send(<http:request method='put'><http:body media-type='application/x-www-form-urlencoded'>a=1&amp;b=2</http:body></http:request>, '~/mirror')[2] | a=1&b=2
            xs:hexBinary(send(<http:request method='put'><http:body media-type='image/png'/></http:request>, '~/mirror', xs:hexBinary('00FF'))[2]) ! string() | 00FF
            send(<http:request method='get' override-media-type='text/plain'/>, '~/json')[2]                          | {"a":1}
            count(send(<http:request method='get' status-only='true'/>, '~/endless?fast'))                            | 1
            send(<http:request method='post'><http:multipart media-type='multipart/form-data'><http:header name='Content-Disposition' value='form-data; name="f"'/><http:body media-type='text/plain'>one</http:body><http:body media-type='text/xml'/></http:multipart></http:request>, '~/mirror', <b>two</b>) ! (if (position() = 1) then string(http:multipart/http:header[@name = 'content-disposition']/@value) else string()) | form-data; name="f" one two
            send(<http:request method='get' username='ann' password='secret'/>, '~/basic')[2]                         | Basic YW5uOnNlY3JldA==
            send(<http:request method='get' username='ann' password='secret' auth-method='digest'/>, '~/digest')[1]/@status/string() | 200
            send(<http:request method='get' username='ann' password='wrong' auth-method='digest'/>, '~/digest')[1]/@status/string() | 401
            send(<http:request method='post'><http:body media-type='text/plain'>x</http:body></http:request>, '~/go?303=header?Content-Type')[2] | GET null 0
            send(<http:request method='post'><http:body media-type='text/plain'>x</http:body></http:request>, '~/go?307=header?X')[2] | POST null 1
            send(<http:request method='get' follow-redirect='false'/>, '~/go?302=json')[2]                            | moved
            send(<http:request method='get'><http:header name='X-Key' value='k'/></http:request>, '~/go?302=header?X-Key')[2] | GET k 0
            send(<http:request method='get'><http:header name='X-Key' value='k'/></http:request>, '~/go?302=~~/header?X-Key')[2] | GET null 0
            send(<http:request method='get' username='ann' password='secret'/>, '~/go?302=~~/basic')[2]               | null
                        ('X-Application', 'Cookie', 'X-Token') ! send((), '~/go?302=header?' || .)[2]                             | GET ours 0 GET session=ours 0 GET ours 0
            ('X-Application', 'Cookie', 'X-Token') ! send((), '~/go?302=~~/header?' || .)[2]                          | GET null 0 GET null 0 GET null 0
            fetch:text('~/go?302=~~/header?X-Application')                                                            | GET null 0
            string(fetch:doc('~/book', map { 'xinclude': true() })) | {"a":1}
            fetch:text('~/json') | {"a":1}
            fetch:content-type('~/json') | application/json
            bin:length(fetch:binary('~/json')) | 7
            json:doc('~/json')/json/a/string() | 1
            """)
    void aRequestGetsItsAnswer(String query, String expected) {
        run(query).is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            send((), '~/go?302')                                                               | HC001 127.0.0.1 has redirected more than 10
            send((), '~/endless?fast')                                                         | limit The answer of 127.0.0.1 is larger
            send(<http:request method='get' timeout='0.3'/>, '~/silent')                       | HC006
            send(<http:request method='get' timeout='0.5'/>, '~/endless?slowly')               | HC006
            send(<http:request method='get' override-media-type='text/xml'/>, '~/json')        | HC002
            send(<http:request method='get' proxy='p'/>, '~/json')                             | does not support the option proxy
            send(<http:request method='get'><header name='a' value='b'/></http:request>, '~/json') | HC005 The element header has no meaning
            send(<http:request method='get'><http:header name='a' value='b&#10;c: d'/></http:request>, '~/json') | HC005
            send(<http:request method='get'><http:header name='Host' value='b'/></http:request>, '~/json') | HC005 The header Host
            doc('~/endless?fast')                                                              | limit The answer of 127.0.0.1 is larger
            doc('~/go?302=/open/mirror')                                                       | FODC0002
            fetch:text('~/latin')                                                              | The server has answered 404
            """)
    void aFailedRequestRaisesAnErrorThatNamesItsCause(String query, String expected) {
        run(query).has(expected);
    }

    @ParameterizedTest
    @CsvSource({"~/../closed", "~/%2e%2e/closed", "~/go?302=/closed", "~/go?302=file:/closed"})
    void onlyAllowedUrlsAreAsked(String url) {
        run("send((), '" + url + "')").has("forbidden");
        assertThat(ASKED).noneMatch(path -> path.endsWith("closed"));
    }

    @Test
    void theTimeThatIsLeftAppliesAndLeavesNoInterruptBehind() {
        run("bean:leave-millis(500), send((), '~/endless?slowly')").is(503);
        run("try { send(<http:request method='get' timeout='0.2'/>, '~/silent') } catch * { }, send((), '~/json')[2]/json/a/string()")
                .is("1");
    }

    @Test
    void markLogicsFunctionsAreTheSameClient() {
        String open = "'" + url(peer) + "/open/";
        server.post(
                        "/run",
                        "text/plain",
                        "let $r := xdmp:http-post(" + open
                                + "mirror', (), <a>é</a>) return ($r[1]/(*:code, *:message, *:headers/*:content-type)/string(), string($r[2]/a))")
                .is("200 OK application/xml é");
        server.post(
                        "/run",
                        "text/plain",
                        "string(xdmp:http-put(" + open
                                + "header?X-A', <options xmlns='xdmp:http'><headers><X-A>b</X-A></headers><data>abc</data></options>)[2])")
                .is("PUT b 3");
        server.post(
                        "/run",
                        "text/plain",
                        "string(xdmp:http-get(" + open + "latin')[2]), xdmp:to-json-string(xdmp:http-get(" + open
                                + "json')[2]), string(xdmp:http-get(" + open + "go?302')[1]/*:code)")
                .is("Łódź {\"a\":1} 302");
        server.post(
                        "/run",
                        "text/plain",
                        "string(xdmp:http-get(" + open
                                + "basic', { 'authentication': { 'username': 'a', 'password': 'b' } })[2])")
                .is("Basic YTpi");
    }

    @Test
    void theClientSpeaksPlainHttp11AndIgnoresAConnectionHeader() {
        server.post(
                        "/run",
                        "text/plain",
                        "http:send-request(<http:request method='get' http-version='1.1'><http:header name='Connection' value='close'/></http:request>, '"
                                + url(peer) + "/open/header?Upgrade')[2]")
                .is("GET null 0");
    }
}
