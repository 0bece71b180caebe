package io.github.xqrest.support;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.lib.ExtensionFunctionCall;
import net.sf.saxon.lib.ExtensionFunctionDefinition;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.SequenceType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.crypto.password.DelegatingPasswordEncoder;
import org.springframework.security.crypto.password.NoOpPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.firewall.HttpFirewall;
import org.springframework.security.web.firewall.StrictHttpFirewall;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.handler.MappedInterceptor;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** An ordinary application around the starter: controllers, advice, an interceptor, CORS, security and a bean. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({TestApplication.Controllers.class, TestApplication.Advice.class, Shop.class, Meetings.class, Deadlines.class})
public class TestApplication implements WebMvcConfigurer {
    @RestController
    static class Controllers {
        @GetMapping("/java/{name}")
        String greet(@PathVariable String name) {
            return "Java " + name;
        }

        @PostMapping("/java-upload")
        String upload(@RequestParam MultipartFile file, @RequestParam(defaultValue = "") String note) {
            return file.getOriginalFilename() + " " + file.getSize() + note;
        }

        @PostMapping("/java-echo")
        String echo(@RequestBody String body) {
            return body;
        }

        @GetMapping("/java-later/{status}")
        Callable<ResponseEntity<String>> later(@PathVariable int status) {
            return () -> {
                Thread.sleep(50);
                return ResponseEntity.status(HttpStatusCode.valueOf(status)).body("later");
            };
        }

        @GetMapping("/java-stream")
        StreamingResponseBody stream() {
            return out -> out.write(new byte[100_000]);
        }

        @GetMapping("/java-half")
        void half(HttpServletResponse response) throws IOException {
            response.getWriter().write("half");
            throw new IllegalStateException("The rest cannot be written.");
        }

        @GetMapping("/java-redirect/{status}")
        void redirect(@PathVariable int status, HttpServletResponse response) throws IOException {
            response.sendRedirect("/elsewhere", status);
        }

        @PostMapping("/java-forward")
        ModelAndView forward() {
            return new ModelAndView("forward:/form");
        }
    }

    @RestControllerAdvice
    static class Advice {
        @ExceptionHandler
        ResponseEntity<String> soldOut(Shop.SoldOutException failure) {
            return ResponseEntity.status(422).body("advice: " + failure.getMessage());
        }

        /** Passes on all but two codes, by throwing the same exception again. */
        @ExceptionHandler
        ResponseEntity<String> query(QueryException failure) {
            if (failure.code().getLocalPart().equals("excused")) {
                return ResponseEntity.ok("excused");
            }
            if (!failure.code().getLocalPart().equals("advised")) {
                throw failure;
            }
            return ResponseEntity.status(424).body("advice: " + failure.description());
        }
    }

    @Override
    public void addInterceptors(InterceptorRegistry registry) {
        registry.addInterceptor(new HandlerInterceptor() {
                    @Override
                    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
                        request.setAttribute("trail", "java");
                        return true;
                    }

                    @Override
                    public void postHandle(
                            HttpServletRequest request,
                            HttpServletResponse response,
                            Object handler,
                            ModelAndView view) {
                        response.setHeader("X-Java", "after " + handler);
                    }
                })
                .addPathPatterns("/mvc/**");
    }

    @Bean
    MappedInterceptor counting() {
        return new MappedInterceptor(new String[] {"/mvc/**"}, new HandlerInterceptor() {
            @Override
            public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
                response.addHeader("X-Mapped", "once");
                return true;
            }
        });
    }

    @Override
    public void addCorsMappings(CorsRegistry registry) {
        registry.addMapping("/mvc/**").allowedOrigins("https://app.example").allowedMethods("GET", "PUT");
    }

    @Bean
    SecurityFilterChain security(HttpSecurity http) {
        return http.httpBasic(Customizer.withDefaults())
                .csrf(csrf -> csrf.requireCsrfProtectionMatcher(
                        request -> request.getRequestURI().startsWith("/csrf")
                                && !request.getMethod().equals("GET")))
                .authorizeHttpRequests(requests -> requests.requestMatchers("/locked")
                        .hasRole("admin")
                        .anyRequest()
                        .permitAll())
                .build();
    }

    /** Lets through the odd paths that Spring Security would refuse, so that our own guards have to face them. */
    @Bean
    HttpFirewall lenientFirewall() {
        StrictHttpFirewall firewall = new StrictHttpFirewall();
        firewall.setAllowSemicolon(true);
        firewall.setAllowUrlEncodedDoubleSlash(true);
        firewall.setAllowUrlEncodedPercent(true);
        firewall.setAllowUrlEncodedSlash(true);
        firewall.setAllowUrlEncodedPeriod(true);
        firewall.setUnsafeAllowAnyHttpMethod(true);
        return firewall;
    }

    @Bean
    UserDetailsService users() {
        return new InMemoryUserDetailsManager(
                User.withUsername("admin")
                        .password("{noop}admin")
                        .authorities("ROLE_admin", "urn:vault")
                        .build(),
                User.withUsername("reader")
                        .password("{noop}reader")
                        .roles("reader")
                        .build());
    }

    @Bean
    @SuppressWarnings("deprecation") // Hashing would only slow the tests down.
    PasswordEncoder plainPasswords() {
        return new DelegatingPasswordEncoder("noop", Map.of("noop", NoOpPasswordEncoder.getInstance()));
    }

    @Bean
    ExtensionFunctionDefinition answer() {
        return new ExtensionFunctionDefinition() {
            @Override
            public StructuredQName getFunctionQName() {
                return new StructuredQName("", "urn:saxon-style", "answer");
            }

            @Override
            public SequenceType[] getArgumentTypes() {
                return new SequenceType[0];
            }

            @Override
            public SequenceType getResultType(SequenceType[] arguments) {
                return SequenceType.SINGLE_INTEGER;
            }

            @Override
            public ExtensionFunctionCall makeCallExpression() {
                return new ExtensionFunctionCall() {
                    @Override
                    public Sequence call(XPathContext context, Sequence[] arguments) {
                        return Values.integer(42);
                    }
                };
            }
        };
    }
}
