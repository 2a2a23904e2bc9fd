"""Finds a curve of genus 2 over GF(3^53) whose Jacobian has prime order."""

import hyperzeta

family = hyperzeta.Family("y^2 = x^5 + x^3 + t*x^2 + 2*x + t + 1", field="3^53")
for hit in family.search(count=1, seed=9):
    print(f"modulus: {hit.modulus}")
    print(f"t = {hit.at}")
    print(f"order: {hit.prime} ({hit.prime.bit_length()} bits)")
