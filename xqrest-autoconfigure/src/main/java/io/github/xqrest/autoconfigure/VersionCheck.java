package io.github.xqrest.autoconfigure;

import java.security.CodeSource;
import net.sf.saxon.Version;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Stops start-up if a library has a version that xqrest cannot work with, before that shows as a missing field or method. */
final class VersionCheck implements Condition, ApplicationListener<ApplicationEnvironmentPreparedEvent> {

    static final String SAXON = "13.1";

    @SuppressWarnings("serial")
    static final class Conflict extends IllegalStateException {
        final String remedy;

        Conflict(String message, String remedy) {
            super(message);
            this.remedy = remedy;
        }
    }

    /** Checks Boot's version early. Under Boot 3, the starter's Boot 4 modules would fail before any condition is evaluated. */
    @Override
    public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
        checkBoot(SpringBootVersion.getVersion());
    }

    static void checkBoot(@Nullable String version) {
        if (version != null && version.matches("[123]\\..*")) {
            throw new Conflict(
                    "xqrest needs Spring Boot 4, but the application has " + version + ".",
                    "Upgrade the application to Spring Boot 4.0 or later.");
        }
    }

    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
        if (!Version.getProductVersion().startsWith(SAXON.substring(0, SAXON.indexOf('.') + 1))) {
            throw otherSaxon();
        }
        return true;
    }

    static Conflict otherSaxon() {
        CodeSource jar = Version.class.getProtectionDomain().getCodeSource();
        return new Conflict(
                "xqrest uses internals of Saxon " + SAXON + ", but the application has Saxon "
                        + Version.getProductVersion() + (jar == null ? "." : ", from " + jar.getLocation() + "."),
                "Remove the application's own version of net.sf.saxon:Saxon-HE, or set it to " + SAXON
                        + ". 'mvn dependency:tree' shows what brings it.");
    }
}
