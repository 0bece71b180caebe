package io.github.xqrest.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.server.PathContainer;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;
import org.springframework.web.util.pattern.PathPatternParser;

/** Controllers are asked less often, and still win wherever they match. */
class ControllerPathsTest {
    private static final List<String> PATHS = List.of(
            "",
            "/",
            "/a",
            "/A",
            "/a/",
            "//a",
            "/a/b",
            "/a//b",
            "/a;m=1/b",
            "/%61/b",
            "/a%2Fb",
            "/a/b/c",
            "/ab",
            "/a.xml",
            "/x/b",
            "/%C3%A9",
            "/a%20b",
            "/;m=1");

    private final RequestMappingHandlerMapping mapping = new RequestMappingHandlerMapping();

    @ResponseBody
    public String answer() {
        return "Java";
    }

    private RequestMappingInfo register(RequestMappingHandlerMapping target, String pattern)
            throws NoSuchMethodException {
        RequestMappingInfo.BuilderConfiguration options = new RequestMappingInfo.BuilderConfiguration();
        options.setPatternParser(target.getPatternParser());
        RequestMappingInfo info =
                RequestMappingInfo.paths(pattern).options(options).build();
        target.registerMapping(info, this, getClass().getMethod("answer"));
        return info;
    }

    private static MockHttpServletRequest request(String path) {
        MockHttpServletRequest request = new MockHttpServletRequest("GET", "/app" + path);
        request.setContextPath("/app");
        ServletRequestPathUtils.parseAndCache(request);
        return request;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "/",
                "/a",
                "a",
                "/a/",
                "/a/b",
                "/a/{x}",
                "/{x}/b",
                "/a/**",
                "/**",
                "/**/b",
                "/a/{*x}",
                "/a*",
                "/a?",
                "/a.{x}",
                "/{x:a|b}",
                "/é",
                "/a b"
            })
    void noPathThatSpringMatchesIsRuledOut(String pattern) throws NoSuchMethodException {
        PathPatternParser anyCase = new PathPatternParser();
        anyCase.setCaseSensitive(false);
        mapping.setPatternParser(anyCase);
        ControllerPaths.watch(mapping);
        RequestMappingInfo info = register(mapping, pattern);
        assertThat(PATHS.stream().filter(path -> info.getMatchingCondition(request(path)) != null))
                .isNotEmpty()
                .allMatch(path -> ControllerPaths.mayServe(mapping, request(path)));
    }

    @Test
    void pathsThatStartOtherwiseAreRuledOut() throws NoSuchMethodException {
        ControllerPaths.watch(mapping);
        register(mapping, "/");
        register(mapping, "/api/users/{id}");
        assertThat(List.of("/hello", "/api", "/api/orders/1"))
                .noneMatch(path -> ControllerPaths.mayServe(mapping, request(path)));
    }

    @Test
    void aMappingWithOtherRulesIsAlwaysAsked() {
        PathPatternParser dotted = new PathPatternParser();
        dotted.setPathOptions(PathContainer.Options.MESSAGE_ROUTE);
        mapping.setPatternParser(dotted);
        RequestMappingHandlerMapping withDefault = new RequestMappingHandlerMapping();
        withDefault.setDefaultHandler(this);
        for (RequestMappingHandlerMapping other :
                List.of(mapping, withDefault, new RequestMappingHandlerMapping() {})) {
            ControllerPaths.watch(other);
            assertThat(ControllerPaths.mayServe(other, request("/a"))).isTrue();
        }
    }

    @Test
    void aControllerThatIsRegisteredLaterWinsAtOnce() throws NoSuchMethodException {
        try (Server server = Server.start(Server.temporaryFolder())) {
            server.functions("declare %rest:path('/late/{$x}') function t:f($x) { 'XQuery' };");
            server.get("/late/1").is("XQuery");
            RequestMappingHandlerMapping controllers = server.bean(DispatcherServlet.class)
                    .getWebApplicationContext()
                    .getBean("requestMappingHandlerMapping", RequestMappingHandlerMapping.class);
            RequestMappingInfo late = register(controllers, "/late/{x}");
            server.get("/late/1").is("Java");
            controllers.unregisterMapping(late);
            server.get("/late/1").is("XQuery");
        }
    }
}
