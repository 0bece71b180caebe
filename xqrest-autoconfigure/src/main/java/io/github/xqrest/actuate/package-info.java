/** Describes, measures and reloads the application through Spring Boot Actuator. */
@NullMarked
package io.github.xqrest.actuate;

import org.jspecify.annotations.NullMarked;
