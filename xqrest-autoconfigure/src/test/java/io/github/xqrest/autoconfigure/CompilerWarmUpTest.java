package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.core.io.support.SpringFactoriesLoader;

class CompilerWarmUpTest {
    @Test
    void itsCodeCompiles() {
        // Boot would swallow the failure.
        assertThat(CompilerWarmUp.compileTypicalCode().function("page", 1)).isNotNull();
    }

    @Test
    void bootFindsBothHalves() {
        SpringFactoriesLoader factories = SpringFactoriesLoader.forDefaultResourceLocation();
        assertThat(factories.load(BackgroundPreinitializer.class))
                .hasAtLeastOneElementOfType(CompilerWarmUp.InBackground.class);
        assertThat(factories.load(ApplicationContextInitializer.class))
                .hasAtLeastOneElementOfType(CompilerWarmUp.class);
    }
}
