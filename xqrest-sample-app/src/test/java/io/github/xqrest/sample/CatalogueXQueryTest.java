package io.github.xqrest.sample;

import io.github.xqrest.test.XQueryTests;
import io.github.xqrest.test.XqrestTest;
import org.springframework.context.annotation.Import;

/** Runs the tests in {@code src/test/resources/xquery}. */
@XqrestTest(properties = "spring.datasource.url=jdbc:h2:mem:xquery")
@Import({ReadingTime.class, SecurityConfiguration.class})
class CatalogueXQueryTest extends XQueryTests {}
