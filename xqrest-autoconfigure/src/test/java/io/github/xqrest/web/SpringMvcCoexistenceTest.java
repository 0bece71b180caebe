package io.github.xqrest.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.web.error.ErrorPage;
import org.springframework.boot.web.error.ErrorPageRegistrar;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchyImpl;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;

/** XQuery among controllers, servlets, filters and error pages, with statuses that stay true between them. */
@Slow
class SpringMvcCoexistenceTest {
    private static final String FORM = "application/x-www-form-urlencoded";
    private static final Server server = Server.with(Resolver.class, "spring.web.error.include-message=always");

    @Controller
    static class Resolver {
        @GetMapping("/j/forward")
        String forward() {
            return "forward:/params?added=1&both=new";
        }

        @PostMapping(path = "/j/typed", consumes = "application/json")
        @ResponseBody
        String typed() {
            return "typed";
        }

        @PutMapping("/j/put")
        @ResponseBody
        String put(@RequestParam List<String> a, HttpServletRequest request) throws IOException {
            return a + " " + request.getReader().readLine() + " "
                    + request.getInputStream().readAllBytes().length;
        }

        @PostMapping("/j/form")
        @ResponseBody
        String form(@RequestParam String a) {
            return a;
        }

        @Bean
        ErrorPageRegistrar pages() {
            return pages -> pages.addErrorPages(new ErrorPage(HttpStatus.NOT_FOUND, "/not-found"));
        }

        @Bean
        RoleHierarchy roles() {
            return RoleHierarchyImpl.fromHierarchy("ROLE_admin > ROLE_editor");
        }

        @Bean
        @SuppressWarnings("serial")
        ServletRegistrationBean<HttpServlet> legacy() {
            return new ServletRegistrationBean<>(
                    new HttpServlet() {
                        @Override
                        protected void service(HttpServletRequest request, HttpServletResponse response)
                                throws IOException {
                            request.getInputStream().transferTo(response.getOutputStream());
                        }
                    },
                    "/legacy/*");
        }

        @Bean
        FilterRegistrationBean<Filter> reading() {
            FilterRegistrationBean<Filter> filter = new FilterRegistrationBean<>((request, response, chain) -> {
                ((HttpServletResponse) response)
                        .setHeader("X-Read", request.getReader().readLine());
                chain.doFilter(request, response);
            });
            filter.addUrlPatterns("/hook");
            return filter;
        }
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aStatusSurvivesAForwardAndAnErrorPage() {
        server.functions("""
                declare %rest:path('/page') function t:page() { 'page' };
                declare %rest:path('/not-found') function t:none() { 'No such page' };
                declare %xqrest:interceptor('before-request', '/members') function t:g() { web:response-header((), (), { 'status': 401 }), web:forward('/page') };
                declare %rest:path('/members') function t:members() { 'secret' };
                declare %rest:path('/java-gone') function t:gone() { web:response-header((), (), { 'status': 410 }), web:forward('/java/x') };
                declare %rest:path('/cached') function t:cached() { web:response-header((), { 'Cache-Control': 'max-age=99' }), web:forward('/failing') };
                declare %rest:path('/failing') function t:failing() { error((), 'the reason') };""");
        server.get("/members").is(401, "page");
        server.get("/java-gone").is(410, "Java x");
        server.get("/nothing").is(404, "No such page");
        assertThat(server.get("/cached")
                        .failsWith("the reason")
                        .has("the reason")
                        .header("Cache-Control"))
                .doesNotContain("99");
    }

    @Test
    void aGuardsHeadersStayOnAnError() {
        server.functions("""
                declare %xqrest:interceptor('before-request') function t:g() { xdmp:add-response-header('X-Trace', '7') };
                declare %rest:path('/refused') function t:refused() { xdmp:add-response-header('X-Own', '1'), web:error(409, 'no') };
                declare %rest:path('/handled') function t:handled() { error(xs:QName('t:x')) };
                declare %rest:error('t:x') function t:x() { 'sorry' };""");
        server.get("/refused").is(409, "no").withHeader("X-Trace", "7").withHeader("X-Own", "");
        server.get("/handled").is("sorry").withHeader("X-Trace", "7");
    }

    @Test
    void failuresAreLoggedWithTheirPlace() {
        server.functions("""

                declare %rest:path('/down') function t:down() { web:response-header((), (), { 'status': 502 }) };
                declare %rest:path('/function') function t:function() { true#0 };""");
        assertThat(Log.of("io.github.xqrest.web", () -> server.get("/down").is(502)))
                .contains("GET /down was answered with 502 by /test.xqm down");
        assertThat(Log.of("io.github.xqrest.web", () -> server.get("/function").failsWith("SERE0021")))
                .anyMatch(line -> line.contains("/test.xqm, line 3"));
    }

    @Test
    void rolesFollowTheHierarchy() {
        server.functions(
                "declare %rest:path('/edit') %xqrest:roles('editor') function t:edit() { xqrest:has-role('editor') };");
        server.request("GET", "/edit").as("admin").send().is("true");
        server.request("GET", "/edit").as("reader").send().is(403);
    }

    @Test
    void aBodyThatAGuardHasReadReachesItsController() {
        server.functions("""
                declare %xqrest:interceptor('after-request', '/java-echo', '/j/form') function t:g() { if (contains(request:body(), 'ok')) then () else web:error(400, 'no') };""");
        server.post("/java-echo", "text/plain", "ok then").is("ok then");
        server.post("/java-echo", "text/plain", "other").is(400, "no");
        server.post("/j/form", FORM, "a=ok").is("ok");
    }

    @Test
    void aFormOfAnyMethodReachesTheTargetOfAForwardOnce() {
        server.functions("declare %rest:PUT %rest:path('/pass') function t:pass() { web:forward('/j/put') };")
                .put("/pass", FORM, "a=1")
                .is("[1] a=1 3");
    }

    @Test
    void otherServletsAndFiltersKeepTheirBodies() {
        server.functions("""
                declare %rest:DELETE function t:any() { 'any' };
                declare %rest:POST %rest:path('/hook') %rest:form-param('a', '{$a}') function t:hook($a) { $a };""");
        server.request("POST", "/legacy/x")
                .multipart("mixed", "A: b", "content")
                .send()
                .is(200)
                .has("content");
        server.post("/hook", FORM, "a=1").is("1").withHeader("X-Read", "a=1");
    }

    @Test
    void aForwardKeepsParametersAndReplacesThoseThatItNames() {
        server.functions("""
                declare %rest:path('/params') function t:params() { sort(request:parameter-names()) ! (. || '=' || string-join(request:parameter(.), ',')) };
                declare %rest:path('/join') function t:join() { web:forward('/params', { 'role': 'guest' }) };""");
        server.get("/j/forward?own=1&both=old").is("added=1 both=new own=1");
        server.post("/join?role=guest", FORM, "role=admin&name=n").is("name=n role=guest");
    }

    @Test
    void theAllowHeaderNamesTheMethodsOfJavaAndXquery() {
        server.functions("declare %rest:GET %rest:path('/j/typed') function t:typed() { 'x' };");
        server.send("PUT", "/j/typed").is(405).withHeader("Allow", "GET, HEAD, OPTIONS, POST");
        server.send("OPTIONS", "/j/typed").is(200).withHeader("Allow", "GET, HEAD, OPTIONS, POST");
        server.post("/j/typed", "text/plain", "x").is(415);
    }

    @Test
    void theServletsPathIsPartOfEveryLink() {
        try (Server below = Server.start(
                Server.temporaryFolder(),
                "spring.mvc.servlet.path=/s",
                "server.servlet.context-path=/c",
                "xqrest.base-path=/b")) {
            below.functions("""
                    declare %rest:path('/there') function t:there() { xqrest:link('/there') };
                    declare %rest:path('/forward') function t:forward() { web:forward('/there') };
                    declare %rest:path('/redirect') function t:redirect() { web:redirect('/there') };
                    declare %xqrest:interceptor('before-request', '/s/java/**') function t:g() { web:error(403, 'closed') };""");
            below.get("/c/s/b/forward").is("/c/s/b/there");
            below.get("/c/s/b/redirect").redirectsTo(302, "/c/s/b/there");
            below.get("/c/s/b/there/").redirectsTo(308, "/c/s/b/there");
            below.get("/c/s/java/x").is(403, "closed");
        }
    }
}
