int n;
void check(int a) {
  if (a)
    throw 1;
}
void guard(int a) {
  try {
    check(a);
    n++;
  } catch (...) {
    n = 0;
  }
}
int main() {
  guard(0);
  guard(1);
}
