package io.github.xqrest.sample;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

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
}
