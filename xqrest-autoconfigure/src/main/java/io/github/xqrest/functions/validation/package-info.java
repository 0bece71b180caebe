/** Validation against XML Schema, DTDs, RELAX NG and Schematron. */
@NullMarked
package io.github.xqrest.functions.validation;

import org.jspecify.annotations.NullMarked;
