int n;
void (*later)();
int main() {
  later = [] { n++; };
  for (int i = 0; i < 2; i++)
    n++;
  return 0;
}
