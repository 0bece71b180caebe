package io.github.xqrest.exchange;

import io.github.xqrest.engine.Values;
import jakarta.servlet.http.HttpServletRequest;
import java.security.Principal;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.servletapi.SecurityContextHolderAwareRequestWrapper;
import org.springframework.util.ClassUtils;
import org.springframework.web.servlet.support.RequestContextUtils;
import org.springframework.web.util.WebUtils;

/** The sender of a request, known by the servlet principal. Without any security set up, every caller is anonymous. */
public record Caller(HttpServletRequest request) implements User {
    private static final boolean SPRING_SECURITY =
            ClassUtils.isPresent("org.springframework.security.web.FilterChainProxy", Caller.class.getClassLoader());

    /** The CSRF token that a form has to send back, with the names of the parameter and the header that may carry it. */
    public record Csrf(String token, String parameter, String header) {}

    @Override
    public @Nullable String name() {
        Principal principal = request.getUserPrincipal();
        return principal == null ? null : principal.getName();
    }

    /** Returns whether the caller has the role or, under Spring Security, an authority of exactly that name. */
    @Override
    public boolean hasRole(String role) {
        return name() != null && (request.isUserInRole(role) || detached().hasRole(role));
    }

    /** Returns the caller's roles and authorities. The list is empty without Spring Security, because the servlet API cannot list roles. */
    @Override
    public List<String> roles() {
        return detached().roles();
    }

    private List<String> authorities() {
        return SPRING_SECURITY ? SpringSecurity.authorities(request) : List.of();
    }

    public @Nullable Csrf csrf() {
        return SPRING_SECURITY ? SpringSecurity.csrf(request) : null;
    }

    @Override
    public User detached() {
        return new Detached(name(), authorities());
    }

    /** It has only the roles that can be listed, which are those of Spring Security. */
    private record Detached(@Nullable String name, List<String> authorities) implements User {
        @Override
        public List<String> roles() {
            return Values.each(authorities, authority -> authority.replaceFirst("^ROLE_", ""));
        }

        @Override
        public boolean hasRole(String role) {
            return name != null && (authorities.contains(role) || authorities.contains("ROLE_" + role));
        }

        @Override
        public void requireAnyRole(Collection<String> roles) {
            if (!hasAnyRole(roles)) {
                throw new HttpError(403, "Access is denied.");
            }
        }

        @Override
        public User detached() {
            return this;
        }
    }

    /** Ends the request unless the caller has one of the roles. */
    @Override
    public void requireAnyRole(Collection<String> roles) {
        if (!hasAnyRole(roles)) {
            // Spring Security answers its own exception with the application's login challenge, or with 403.
            throw SPRING_SECURITY && SpringSecurity.isFiltering(request)
                    ? SpringSecurity.denial()
                    : new HttpError(403, "Access is denied.");
        }
    }

    /** Returns whether Spring Security's filters have to answer the failure. */
    public static boolean isForSecurityFilters(Throwable failure) {
        return SPRING_SECURITY && SpringSecurity.isDenial(failure);
    }

    /** Isolates the references to Spring Security, so that they are loaded only where it is present. */
    private static final class SpringSecurity {
        static List<String> authorities(HttpServletRequest request) {
            if (!(request.getUserPrincipal() instanceof Authentication user)) {
                return List.of();
            }
            ApplicationContext context = RequestContextUtils.findWebApplicationContext(request);
            RoleHierarchy hierarchy = context == null
                    ? null
                    : context.getBeanProvider(RoleHierarchy.class).getIfUnique();
            return List.copyOf(AuthorityUtils.authorityListToSet(
                    hierarchy == null
                            ? user.getAuthorities()
                            : hierarchy.getReachableGrantedAuthorities(user.getAuthorities())));
        }

        static @Nullable Csrf csrf(HttpServletRequest request) {
            return request.getAttribute(CsrfToken.class.getName()) instanceof CsrfToken token
                    ? new Csrf(token.getToken(), token.getParameterName(), token.getHeaderName())
                    : null;
        }

        static boolean isFiltering(HttpServletRequest request) {
            return WebUtils.getNativeRequest(request, SecurityContextHolderAwareRequestWrapper.class) != null;
        }

        static RuntimeException denial() {
            return new org.springframework.security.access.AccessDeniedException("Access is denied.");
        }

        static boolean isDenial(Throwable failure) {
            return failure instanceof org.springframework.security.access.AccessDeniedException
                    || failure instanceof AuthenticationException;
        }
    }
}
