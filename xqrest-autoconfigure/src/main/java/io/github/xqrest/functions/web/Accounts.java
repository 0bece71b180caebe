package io.github.xqrest.functions.web;

import io.github.xqrest.engine.QueryException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.config.annotation.authentication.configuration.AuthenticationConfiguration;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.util.ClassUtils;

/** The application's users, as Spring Security knows them. */
public record Accounts(ApplicationContext context) {
    private static final boolean SPRING_SECURITY = ClassUtils.isPresent(
            "org.springframework.security.config.annotation.authentication.configuration.AuthenticationConfiguration",
            Accounts.class.getClassLoader());

    /** Checks a password without logging the user in. */
    public boolean accepts(String name, String password) {
        requireSecurity();
        return SpringSecurity.accepts(name, password, context);
    }

    /** Returns null if there is no such user, or if the account is disabled, locked or expired. */
    public @Nullable List<String> rolesOf(String name) {
        requireSecurity();
        return SpringSecurity.rolesOf(name, context);
    }

    /** Whether the application has anything that checks a password. */
    public boolean canCheck() {
        return SPRING_SECURITY && SpringSecurity.manager(context) != null;
    }

    private static void requireSecurity() {
        if (!SPRING_SECURITY) {
            throw lacking("spring-boot-starter-security");
        }
    }

    /** The code is not in the {@code user:} namespace, because a login form would take such an error for a wrong password. */
    private static QueryException lacking(String what) {
        return QueryException.of(
                "xqrest:security", "Users come from Spring Security, and the application lacks " + what + ".");
    }

    /** Holds all references to Spring Security, and is loaded only if Spring Security is on the class path. */
    private static final class SpringSecurity {
        static @Nullable AuthenticationManager manager(ApplicationContext context) {
            AuthenticationManager manager =
                    context.getBeanProvider(AuthenticationManager.class).getIfUnique();
            AuthenticationConfiguration global =
                    context.getBeanProvider(AuthenticationConfiguration.class).getIfUnique();
            return manager == null && global != null ? global.getAuthenticationManager() : manager;
        }

        static boolean accepts(String name, String password, ApplicationContext context) {
            AuthenticationManager manager = manager(context);
            if (manager == null) {
                throw lacking("an AuthenticationManager, AuthenticationProvider or UserDetailsService bean");
            }
            try {
                return manager.authenticate(UsernamePasswordAuthenticationToken.unauthenticated(name, password))
                        .isAuthenticated();
            } catch (AuthenticationServiceException outage) {
                throw new IllegalStateException("The password could not be checked.", outage);
            } catch (AuthenticationException refused) {
                return false;
            }
        }

        static @Nullable List<String> rolesOf(String name, ApplicationContext context) {
            UserDetailsService users =
                    context.getBeanProvider(UserDetailsService.class).getIfUnique();
            if (users == null) {
                throw lacking("a single UserDetailsService bean");
            }
            try {
                UserDetails user = users.loadUserByUsername(name);
                return !user.isEnabled() || !user.isAccountNonLocked() || !user.isAccountNonExpired()
                        ? null
                        : AuthorityUtils.authorityListToSet(user.getAuthorities()).stream()
                                .map(role -> role.replaceFirst("^ROLE_", ""))
                                .toList();
            } catch (UsernameNotFoundException unknown) {
                return null;
            }
        }
    }
}
