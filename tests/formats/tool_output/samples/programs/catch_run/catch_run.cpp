int n;
void check(int a, int b) {
  if (a && b)
    throw 1;
}
void guard(int a, int b) {
  try { check(a, b); } catch (...) { n = 0; }
}
int main() { guard(1, 1); guard(1, 0); guard(0, 1); return 0; }
