package io.github.xqrest.autoconfigure;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.fulltext.TextSettings;
import java.time.Duration;
import java.util.List;
import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Loads the compiler's classes in the background while Spring reads its configuration. The warm-up ends before the first
 * bean is created, because Saxon's classes initialize each other in cycles, on which two threads could deadlock.
 */
final class CompilerWarmUp implements ApplicationContextInitializer<ConfigurableApplicationContext> {
    private static final String TYPICAL_CODE = """
            declare %rest:path("/{$id}") function local:page($id as xs:string) as element() {
              <p id="{ $id }">{
                for $item in <a><b n="1"/></a>//b[@n = $id]
                let $name := upper-case($item/@n) || "!"
                order by $name
                return if (count($item/*) + 1 > 2) then map { "name": $name }?name else string-join(($name, "?"))
              }</p>
            };
            local:page("1")""";

    private static final Object LOCK = new Object();
    private static boolean tooLate;

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        context.addBeanFactoryPostProcessor(beans -> end());
    }

    private static void end() {
        synchronized (LOCK) {
            tooLate = true;
        }
    }

    static CompiledModule compileTypicalCode() {
        try (Watchdog watchdog = new Watchdog()) {
            Engine.Settings empty = new Engine.Settings(
                    new ModuleRoots(List.of()),
                    List.of(),
                    List.of(),
                    Duration.ofMinutes(1),
                    100,
                    new MarkLogicDialect(),
                    Profile.NONE,
                    null,
                    true,
                    configuration -> {},
                    TextSettings.DEFAULT);
            return new Codebase(new Engine(empty, watchdog)).query(TYPICAL_CODE, ModuleUris.uri("/warm-up.xq"));
        }
    }

    /** This is a separate class because Boot 3 lacks the interface, and start-up has to get as far as {@link VersionCheck}. */
    static final class InBackground implements BackgroundPreinitializer {
        @Override
        public void preinitialize() {
            synchronized (LOCK) {
                if (!tooLate) {
                    compileTypicalCode();
                }
            }
        }
    }
}
