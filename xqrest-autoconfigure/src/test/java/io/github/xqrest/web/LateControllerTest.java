package io.github.xqrest.web;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** Spring's mapping is asked on each request, so the controllers may change while the application runs. */
class LateControllerTest {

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
