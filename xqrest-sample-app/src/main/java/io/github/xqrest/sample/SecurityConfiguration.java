package io.github.xqrest.sample;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Set;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.csrf.CsrfException;

/** Says how to log in. Which routes need a login is said where they are, with {@code %xqrest:roles}. */
@Configuration(proxyBeanMethods = false)
class SecurityConfiguration {
    @Bean
    SecurityFilterChain security(HttpSecurity http) {
        return http.authorizeHttpRequests(requests -> requests.requestMatchers(
                                EndpointRequest.toAnyEndpoint().excluding("health"))
                        .hasRole("editor")
                        .anyRequest()
                        .permitAll())
                .csrf(csrf -> csrf.ignoringRequestMatchers(SecurityConfiguration::needsPreflight))
                .exceptionHandling(errors -> errors.accessDeniedHandler(SecurityConfiguration::deny))
                .formLogin(login -> login.loginPage("/login"))
                .logout(logout -> logout.logoutSuccessUrl("/"))
                .httpBasic(Customizer.withDefaults())
                .build();
    }

    /** Another site cannot make a browser send these, because no CORS rule allows it. So the API needs no CSRF token. */
    private static boolean needsPreflight(HttpServletRequest request) {
        return Set.of("PUT", "PATCH", "DELETE").contains(request.getMethod())
                || String.valueOf(request.getContentType())
                        .matches("(application|text)/([\\w.-]+\\+)?(xml|json)(;.*)?");
    }

    /** Without a Content-Type, curl labels its body as a form, and a bare 403 would send its user looking for a missing role. */
    private static void deny(HttpServletRequest request, HttpServletResponse response, AccessDeniedException denied)
            throws IOException {
        if (denied instanceof CsrfException && request.getHeader(HttpHeaders.AUTHORIZATION) != null) {
            response.setStatus(HttpServletResponse.SC_FORBIDDEN);
            response.setContentType(MediaType.TEXT_PLAIN_VALUE);
            response.getWriter().println("Name XML or JSON in Content-Type. Any other POST needs a form's CSRF token.");
        } else {
            response.sendError(HttpServletResponse.SC_FORBIDDEN);
        }
    }
}
