package io.github.xqrest.test;

import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.common.TestFunctions;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import net.sf.saxon.functions.IriToUri;
import net.sf.saxon.str.StringView;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockHttpSession;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.MvcResult;
import org.springframework.test.web.servlet.request.MockHttpServletRequestBuilder;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;
import org.springframework.util.ClassUtils;

/** Sends the requests of {@code xqrest:request} through MockMvc. Those of one test share a session. */
final class MockRequests {
    private static final boolean SPRING_SECURITY = ClassUtils.isPresent(
            "org.springframework.security.web.FilterChainProxy", MockRequests.class.getClassLoader());

    private final ObjectProvider<MockMvc> mvc;
    private volatile @Nullable MockHttpSession session;

    MockRequests(ObjectProvider<MockMvc> mvc) {
        this.mvc = mvc;
    }

    void forgetSession() {
        session = null;
    }

    TestFunctions.Response send(TestFunctions.Request request) {
        MockMvc server = mvc.getIfAvailable();
        if (server == null) {
            throw QueryException.of(
                    "xqrest:request", "Add @AutoConfigureMockMvc to the test class, or use @XqrestTest.");
        }
        MockHttpServletRequestBuilder builder = builderOf(request);
        // On the test's own thread, the route would join the test's unit of work.
        FutureTask<MvcResult> exchange =
                new FutureTask<>(() -> server.perform(builder).andReturn());
        new Thread(exchange, "xqrest-test-request").start();
        try {
            MvcResult result = exchange.get();
            session = (MockHttpSession) result.getRequest().getSession(false);
            return responseOf(result.getResponse());
        } catch (ExecutionException failed) {
            throw new IllegalStateException(
                    request.method() + " " + request.target() + " has failed.", failed.getCause());
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("The request was interrupted.", stopping);
        }
    }

    private MockHttpServletRequestBuilder builderOf(TestFunctions.Request request) {
        if (!request.target().startsWith("/")) {
            throw QueryException.of("xqrest:request", "The path has to start with a slash: " + request.target());
        }
        MockHttpServletRequestBuilder builder = MockMvcRequestBuilders.request(
                HttpMethod.valueOf(request.method().toUpperCase(Locale.ROOT)),
                URI.create(IriToUri.iriToUri(StringView.of(request.target())).toString()));
        Rendered body = request.body();
        if (body != null) {
            builder.content(body.bytes());
            if (request.headers().keySet().stream().noneMatch(HttpHeaders.CONTENT_TYPE::equalsIgnoreCase)) {
                builder.contentType(body.type());
            }
        }
        request.headers().forEach(builder::header);
        if (session != null) {
            builder.session(session);
        }
        return builder.with(mock -> {
            String user = request.user();
            if (user != null) {
                mock.setUserPrincipal(() -> user);
                request.roles().forEach(mock::addUserRole);
            }
            if (SPRING_SECURITY) {
                SpringSecurity.prepare(mock, user, request.roles());
            }
            return mock;
        });
    }

    private static TestFunctions.Response responseOf(MockHttpServletResponse response) {
        String type = response.getContentType();
        return new TestFunctions.Response(
                response.getStatus(),
                response.getHeaderNames().stream().collect(Collectors.toMap(name -> name, response::getHeaders)),
                response.getContentAsByteArray(),
                type == null ? null : MediaType.parseMediaType(type),
                response.getForwardedUrl());
    }

    /** Is loaded only where Spring Security is present. */
    private static final class SpringSecurity {
        static void prepare(MockHttpServletRequest request, @Nullable String user, List<String> roles) {
            CsrfFilter.skipRequest(request);
            if (user != null) {
                Authentication login = UsernamePasswordAuthenticationToken.authenticated(
                        user, null, AuthorityUtils.createAuthorityList(Values.each(roles, role -> "ROLE_" + role)));
                request.setUserPrincipal(login);
                request.setAttribute(
                        RequestAttributeSecurityContextRepository.DEFAULT_REQUEST_ATTR_NAME,
                        new SecurityContextImpl(login));
            }
        }
    }
}
